"""`patient` for one run, as docs/patient.md states it. It keeps every reward, and works all out from them."""

from math import exp, inf, log, sqrt
from statistics import fmean


class PlainPatient:
    passes = 400

    def __init__(self, sizes, horizon, forget=inf):
        self.k, self.horizon, self.forget = sizes, min(horizon, forget), forget
        self.blocks = [[] for _ in sizes]  # for each learner: a block's last round, and its rewards
        self.round = 0

    def add(self, i, rewards):
        self.round += len(rewards)
        self.blocks[i].append((self.round, rewards))

    def plays(self, i):
        """Each play as its reward, how much it still counts, and its weight in m, up to a common factor."""
        plays, a, power = [], 0, 2 if self.k[i] > 1 else 1
        for end, rewards in self.blocks[i]:
            count = exp((end - self.round) / self.forget)
            b = a + count * len(rewards)
            plays += [(reward, count, (b**power - a**power) / len(rewards)) for reward in rewards]
            a = b
        return plays

    def n(self, i):
        return sum(count for _, count, _ in self.plays(i))

    def index(self, i):
        own, every = self.plays(i), [play for j in range(len(self.k)) for play in self.plays(j)]
        if (n := self.n(i)) < 1:
            return inf
        (mean, v), (pooled, variance) = moments(own), moments(every)
        total = sum(weight for _, _, weight in own)
        m = sum(weight * reward for reward, _, weight in own) / total
        w = total**2 / sum(weight**2 / count for _, count, weight in own)
        u = max(variance, v + 8 * (mean - pooled) ** 2 / n)
        b = max(self.horizon, sum(count for _, count, _ in every)) / len(self.k)
        highest = max(reward for reward, _, _ in every)
        allowance = min(sqrt(variance), highest - pooled) * sqrt(b) / (8 + 64 * n / b)
        bonus = sqrt(1.5 * u * log(1 + b / n) / w)
        return m + 2 * max(m - mean, 0) + self.phase_lead(i, u) + bonus + allowance * (self.k[i] - 1) / n

    def phase_lead(self, i, u):
        k, rewards = self.k[i], [reward for reward, _, _ in self.plays(i)]
        if k not in range(2, 65):
            return 0
        early = rewards[: self.passes * k]
        best = max(fmean(early[phase::k]) for phase in range(min(k, len(early))))
        return max(best - fmean(early) - sqrt(2 * u * k * log(k) / len(early)), 0) * len(early) / len(rewards)

    def block_length(self, i):
        return max(int(self.n(i) / 16), 1)


def moments(plays):
    total = sum(count for _, count, _ in plays)
    mean = sum(count * reward for reward, count, _ in plays) / total
    return mean, sum(count * (reward - mean) ** 2 for reward, count, _ in plays) / total
