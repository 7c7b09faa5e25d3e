name: paper
description: The experiment of Arora, Marinov and Mohri (2021).
horizon: 1e6
seeds: 75                      # seeds 0 to 74
problem: {kind: paper}
masters: [best_alone, corral, tsallis_corral, ucb_c]
grid:                          # every combination; a key is a dotted path into this file
  problem.best_learner: [ucb1, tsallis_inf, thompson]
  problem.out_gap: [0.19, 0.01]
