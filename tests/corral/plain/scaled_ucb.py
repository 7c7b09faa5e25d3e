"""The learner of Pacchiano, Dann and Gentile's (2024) experiments, for one run."""

from math import log, sqrt


class PlainScaledUCB:
    def __init__(self, arms, c):
        self.c, self.n, self.totals = c, [0] * arms, [0.0] * arms

    def candidates(self):
        """The arms among which the next play is drawn."""
        t = sum(self.n)
        index = [
            (total / n if n else 0) + self.c * sqrt(log((t + 1) / 0.1) / (n + 1e-10))
            for total, n in zip(self.totals, self.n, strict=True)
        ]
        return [arm for arm, value in enumerate(index) if t < 2 or value >= max(index) - 1e-12]

    def update(self, arm, reward):
        self.n[arm] += 1
        self.totals[arm] += reward
