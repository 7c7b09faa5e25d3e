description: A master of our own against the paper's, when the gap is large and when it is small.
horizon: 20_000
seeds: 20
problem: paper
masters:
  - best_alone
  - tsallis_corral
  - {kind: "explore_then_commit:ExploreThenCommit", share: 0.3, label: commit}
grid:
  problem.out_gap: [0.19, 0.01]
