"""Successive elimination for one run."""

from math import log, sqrt


class PlainElimination:
    def __init__(self, order, delta, variance):
        self.arms, self.delta, self.variance = len(order), delta, variance
        self.alive, self.waiting = list(order), list(order)
        self.rewards = {arm: [] for arm in order}

    def select(self):
        return self.waiting[0]

    def update(self, arm, reward):
        self.rewards[self.waiting.pop(0)].append(reward)
        if not self.waiting:
            n = len(self.rewards[arm])
            radius = sqrt(2 * self.variance * log(4 * self.arms * n * n / self.delta) / n)
            means = {arm: sum(self.rewards[arm]) / n for arm in self.alive}
            self.alive = [arm for arm in self.alive if means[arm] + radius >= max(means.values()) - radius]
            self.waiting = list(self.alive)
