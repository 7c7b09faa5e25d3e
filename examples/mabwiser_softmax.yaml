description: MABWiser's softmax policy beside two of our learners, all on the same arms.
horizon: 2000
seeds: 10
problem:
  kind: arms
  means: [0.1, 0.2, 0.5, 0.8]
  learners:
    - {kind: "mabwiser_softmax:Softmax", tau: 0.1}
    - ucb1
    - thompson
masters: [best_alone, corral, tsallis_corral]
