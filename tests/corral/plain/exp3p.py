"""Exp3.P for one run, as Bubeck and Cesa-Bianchi (2012) write it."""

from math import exp, log, sqrt


class PlainExp3P:
    def __init__(self, learners, horizon, delta=0.01):
        self.b = sqrt(log(learners / delta) / (horizon * learners))
        self.eta = 0.95 * sqrt(log(learners) / (horizon * learners))
        self.gamma = min(1.05 * sqrt(learners * log(learners) / horizon), 1)
        self.gains = [0.0] * learners

    def probabilities(self):
        weights = [exp(self.eta * gain) for gain in self.gains]
        return [(1 - self.gamma) * weight / sum(weights) + self.gamma / len(weights) for weight in weights]

    def update(self, played, reward):
        for i, p in enumerate(self.probabilities()):
            self.gains[i] += ((reward if i == played else 0) + self.b) / p
