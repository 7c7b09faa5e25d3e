name: pacchiano
description: >-
  Nine UCB learners, from greedy to far too curious, share four Bernoulli arms:
  an experiment of Pacchiano, Dann and Gentile (2024).
question: Do our D3RB, ED2RB and Corral give the regrets that Pacchiano, Dann and Gentile published?
horizon: 20_000
seeds: 100
problem:
  kind: arms
  means: [0.1, 0.2, 0.5, 0.8]
  learners:
    - {kind: scaled_ucb, c: 0, name: c = 0}
    - {kind: scaled_ucb, c: 0.08, name: c = 0.08}
    - {kind: scaled_ucb, c: 0.16, name: c = 0.16}
    - {kind: scaled_ucb, c: 0.64, name: c = 0.64}
    - {kind: scaled_ucb, c: 1.24, name: c = 1.24}
    - {kind: scaled_ucb, c: 2.5, name: c = 2.5}
    - {kind: scaled_ucb, c: 5, name: c = 5}
    - {kind: scaled_ucb, c: 10, name: c = 10}
    - {kind: scaled_ucb, c: 25, name: c = 25}
masters:                       # as the authors' code has them; Corral's eta is 0.1, 1 and 10 over sqrt(T)
  - {kind: d3rb, normalise: sqrt_n}
  - {kind: ed2rb, normalise: sqrt_n}
  - {kind: corral, step_from: mixed, eta: 0.00707106781, label: corral}
  - {kind: corral, step_from: mixed, eta: 0.000707106781, label: corral_low}
  - {kind: corral, step_from: mixed, eta: 0.0707106781, label: corral_high}
views:
  - kind: published
    source: Pacchiano, Dann and Gentile, "Data-Driven Online Model Selection With Regret Guarantees" (2024).
    figures:                   # their table gives two standard errors; these are its halves
      - {master: d3rb, mean: 804, standard_error: 13}
      - {master: ed2rb, mean: 781, standard_error: 13}
      - {master: corral, mean: 1570, standard_error: 25}
      - {master: corral_low, mean: 2524, standard_error: 53.5}
      - {master: corral_high, mean: 629, standard_error: 11.5}
