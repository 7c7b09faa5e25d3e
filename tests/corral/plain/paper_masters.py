"""Corral, the paper's Algorithm 2 and UCB-C for one run, in plain Python, drawing from the run's own generators."""

from math import ceil, exp, log, sqrt
from statistics import median

from tests.corral.plain.paper_learners import best, bisect, draw


class PlainCorral:
    def __init__(self, sizes, horizon, source, eta=None, step_from="unmixed"):
        self.k, self.dice, self.step_from = len(sizes), source.generator("dice"), step_from
        self.gamma, self.beta = 1 / horizon, exp(1 / log(horizon))
        self.eta, self.rho = [eta or sqrt(self.k / horizon)] * self.k, [2 * self.k] * self.k
        self.p = [1 / self.k] * self.k
        self.copy = 0

    def probabilities(self):
        return [(1 - self.gamma) * p + self.gamma / self.k for p in self.p]

    def select(self):
        self.probability = self.probabilities()[i := draw(self.probabilities(), self.dice.random())]
        return i

    def update(self, i, reward):
        start = self.probabilities() if self.step_from == "mixed" else self.p
        losses = [(1 - reward) / self.probability if j == i else 0 for j in range(self.k)]
        rows = list(zip(start, self.eta, losses, strict=True))

        def weights(x):
            return [1 / (1 / p + eta * (loss - x)) for p, eta, loss in rows]

        high = min(max(losses), *(loss + (1 / p - 1) / eta for p, eta, loss in rows))
        self.p = weights(bisect(lambda x: sum(weights(x)), min(losses), high))
        self.restarts = {}
        for j, q in enumerate(self.probabilities()):
            if 1 / q > self.rho[j]:
                self.rho[j] = self.restarts[j] = 2 / q
                self.eta[j] *= self.beta


class PlainTsallisCorral:
    def __init__(self, sizes, horizon, source, eta=None, recurrence="scaled", penalty=0):
        self.k, self.dice = len(sizes), source.generator("dice")
        self.order = source.generator("order").permutation(self.k)
        self.gamma, self.beta = 1 / (horizon * self.k), exp(1 / log(horizon) ** 2)
        if eta == "theorem":
            self.eta = [(1 - 1 / self.beta) / (50 * sqrt(k * log(horizon))) for k in sizes]
        else:
            self.eta = [eta or 1 / sqrt(k) for k in sizes]
        self.growth = [1 / eta**2 if recurrence == "scaled" else 1 for eta in self.eta]
        self.penalties = [penalty * k / sqrt(horizon) for k in sizes]
        self.losses, self.rho, self.w = [0.0] * self.k, [36] * self.k, [1 / self.k] * self.k
        self.warm_up = self.k * (ceil(log(horizon)) + 1)
        self.epoch_starts = {sum(self.warm_up * 2**e for e in range(epochs)) + 1 for epochs in range(1, 40)}
        self.t = self.rest = self.copy = 0

    def probabilities(self):
        return [(1 - self.gamma) * w + self.gamma / self.k for w in self.w]

    def select(self):
        if self.t < self.warm_up:
            self.probability = None
            return self.order[self.t % self.k]
        self.probability = self.probabilities()[i := draw(self.probabilities(), self.dice.random())]
        return i

    def weights(self, nu):
        return [(1 + eta * (loss - nu) / 2) ** -2 for eta, loss in zip(self.eta, self.losses, strict=True)]

    def solve(self):
        least = min(self.losses)
        nu = bisect(lambda nu: sum(self.weights(nu)), least - 2 * self.k / min(self.eta), least)
        self.w = self.weights(nu)
        return nu

    def decrease_eta(self):
        self.eta = [(eta**-2 + growth) ** -0.5 for eta, growth in zip(self.eta, self.growth, strict=True)]

    def update(self, i, reward):
        self.t += 1
        self.restarts = {}
        self.losses = [loss + penalty for loss, penalty in zip(self.losses, self.penalties, strict=True)]
        self.losses[i] += (1 - reward) / (self.probability or 1)
        if self.t < self.warm_up:
            return
        if self.rest:
            self.rest -= 1
        elif self.t > self.warm_up:
            self.pass_thresholds()
        if self.restarts:
            nu = self.solve()
            self.losses = [loss - nu for loss in self.losses]
            for j in self.restarts:
                self.losses[j] /= self.beta
                self.eta[j] *= self.beta
            self.rest = 3
        elif self.rest == 0:
            self.decrease_eta()
        self.solve()

    def pass_thresholds(self):
        for j, w in enumerate(self.w):
            if self.t in self.epoch_starts and w <= 1 / 36:
                self.rho[j] = next(36 * 2**s for s in range(200) if w > 1 / (36 * 2**s))
                self.restarts[j] = 2 / w
            elif self.t not in self.epoch_starts and w <= 1 / self.rho[j]:
                self.rho[j] *= 2
                self.restarts[j] = 2 / w


class PlainUCBC:
    def __init__(self, sizes, horizon, source, copies=None, alpha=1, bonus="printed"):
        self.sizes, self.alpha, self.bonus, self.ties = sizes, alpha, bonus, source.generator("ties")
        self.copies = copies or ceil(2 * log(horizon))
        self.totals, self.n = [[0.0] * self.copies for _ in sizes], [0] * len(sizes)
        self.t = self.copy = 0
        self.probability, self.restarts = None, {}

    def index(self, i):
        if (n := self.n[i]) == 0:
            return float("inf")
        regret = sqrt(self.alpha * self.sizes[i] * n * log(n))
        allowance = sqrt(2 * regret) if self.bonus == "printed" else sqrt(2) * regret
        return median(total / n for total in self.totals[i]) + (allowance + sqrt(2 * n * log(self.t))) / n

    def select(self):
        if self.copy == 0:
            self.chosen = best([self.index(i) for i in range(len(self.n))], self.ties)
            self.n[self.chosen] += 1
        return self.chosen

    def update(self, i, reward):
        self.totals[i][self.copy] += reward
        self.t += 1
        self.copy = self.t % self.copies
