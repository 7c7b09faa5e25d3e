description: Three teams each tune their own adverts. Which master shares the traffic best? The figures are made up.
horizon: 50_000
seeds: 30
problem: {kind: table, path: campaigns.csv, learner: ucb1}
masters: [best_alone, corral, tsallis_corral, ucb_c]
