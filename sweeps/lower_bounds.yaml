name: lower_bounds
description: The three constructions of Appendix B, where a master cannot tell a learner that is slow from one that is stuck.
question: How fast does each master's regret grow with the horizon, beside the better learner alone and the bound?
horizon: 1e5
seeds: 300                     # each draws its own alpha and coin
problem: lower_bound_alternating
masters: [best_alone, corral, tsallis_corral, ucb_c]
grid:
  problem:
    - {kind: lower_bound_alternating, mu_1: 0.7, mu_2: 0.9, mu_3: 0.1, label: alternating}
    - {kind: lower_bound_elimination, label: elimination}
    - {kind: lower_bound_known, mu_1: 0.7, mu_2: 0.9, mu_3: 0.1, exponent: 0.75, label: known bound}
  horizon: [1e3, 1e4, 1e5]
views: [lower_bounds]
