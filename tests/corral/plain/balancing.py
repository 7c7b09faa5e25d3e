"""D3RB and ED2RB for one run (Pacchiano, Dann and Gentile, 2024)."""

from math import log, sqrt


class PlainBalancing:
    def __init__(self, learners, normalise="n", d_min=1.0, c=1.0, delta=0.01):
        self.normalise, self.d_min, self.c, self.delta = normalise, d_min, c, delta
        self.n, self.u = [0] * learners, [0.0] * learners
        self.d, self.phi = [d_min] * learners, [d_min] * learners

    def bound(self, i, sign):
        width = self.c * sqrt(self.n[i] * log((self.n[i] + 1) / self.delta))
        return (self.u[i] + sign * width) / (self.n[i] if self.normalise == "n" else sqrt(self.n[i]))

    def estimate(self, i, reward):
        self.n[i] += 1
        self.u[i] += reward
        return self.n[i] * (max(self.bound(j, -1) for j, n in enumerate(self.n) if n) - self.bound(i, +1))


class PlainD3RB(PlainBalancing):
    def update(self, i, reward):
        if self.estimate(i, reward) > self.d[i] * sqrt(self.n[i]):
            self.d[i] = min(2 * self.d[i], 1e4)
        self.phi[i] = self.d[i] * sqrt(self.n[i])


class PlainED2RB(PlainBalancing):
    def update(self, i, reward):
        e = self.estimate(i, reward)
        self.phi[i] = max(min(e, 2 * self.phi[i]), self.phi[i], self.d_min * sqrt(self.n[i]))
