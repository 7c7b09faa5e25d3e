name: boosting
description: The instance of Theorem 4.3, where a bad start of UCB1 can make UCB-C give up on the best learner.
question: How often does UCB-C lock the best learner out with one copy, how does that fall with more, and what do they cost?
horizon: 3e4
seeds: 1000
problem: {kind: lockout, mu_1: 0.7, mu_2: 0.3, mu_3: 0.5}
masters:
  - best_alone
  - {kind: ucb_c, copies: 1, label: copies_1}
  - {kind: ucb_c, copies: 3, label: copies_3}
  - {kind: ucb_c, copies: 7, label: copies_7}
  - ucb_c                      # ceil(2 ln T) = 21 copies
grid:
  problem.exploration: [2, 0.05, 0.02]    # UCB1's own is 2
views: [lockout, upper_bounds]
