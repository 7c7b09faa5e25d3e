"""A learner from scratch, in the simple form: one run, plain Python."""


class EpsilonGreedy:
    """Play a random arm with probability `explore` / t, and otherwise the one with the best mean so far."""

    def __init__(self, arms, rng, explore: float = 50.0):
        self.rng, self.explore = rng, explore
        self.pulls, self.means, self.t = [0] * arms, [0.0] * arms, 0

    def select(self):
        self.t += 1
        best = max(self.means)
        exploring = self.rng.random() < self.explore / self.t
        arms = [arm for arm, mean in enumerate(self.means) if exploring or mean == best]
        return arms[int(self.rng.random() * len(arms))]

    def update(self, arm, reward):
        self.pulls[arm] += 1
        self.means[arm] += (reward - self.means[arm]) / self.pulls[arm]
