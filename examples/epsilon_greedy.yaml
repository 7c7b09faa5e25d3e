description: A learner of our own holds the best arm. How much should it explore under each master?
horizon: 20_000
seeds: 20
problem:
  kind: arms
  learners:
    - {kind: "epsilon_greedy:EpsilonGreedy", means: [0.7, 0.5, 0.4, 0.2]}
    - {kind: ucb1, means: [0.55, 0.5]}
    - {kind: thompson, means: [0.5, 0.45, 0.4]}
masters: [best_alone, corral, tsallis_corral]
grid:
  problem.learners.0.explore: [5, 50, 500]
