description: A batched learner of our own takes the best learner's place in the paper's problem.
horizon: 50_000
seeds: 50
problem:
  kind: paper
  best_learner: {kind: "batched_greedy:OptimisticGreedy"}
masters: [best_alone, corral, tsallis_corral]
grid:
  problem.best_learner.wins: [1, 10, 100]
