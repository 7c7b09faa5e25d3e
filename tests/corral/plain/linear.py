"""LinUCB and OFUL for one run, which solve their regression afresh in every round."""

from math import log, sqrt

import numpy as np


class PlainLinear:
    def __init__(self, dimension, ridge, delta, noise):
        self.dimension, self.ridge, self.delta, self.noise = dimension, ridge, delta, noise
        self.gram, self.sums = ridge * np.eye(dimension), np.zeros(dimension)

    def index(self, features):
        x = features[: self.dimension]
        return x @ np.linalg.solve(self.gram, self.sums) + self.radius() * sqrt(x @ np.linalg.solve(self.gram, x))

    def select(self, actions):
        return int(np.argmax([self.index(features) for features in actions]))

    def update(self, features, reward):
        x = features[: self.dimension]
        self.gram += np.outer(x, x)
        self.sums += (reward - 0.5) * x


class PlainLinUCB(PlainLinear):
    def __init__(self, *settings, actions, horizon):
        super().__init__(*settings)
        self.actions, self.horizon = actions, horizon

    def radius(self):
        return self.noise * sqrt(2 * log(2 * self.actions * self.horizon / self.delta)) + sqrt(self.ridge) / 2


class PlainOFUL(PlainLinear):
    def radius(self):
        volume = sqrt(np.linalg.det(self.gram) / self.ridge**self.dimension)
        return self.noise * sqrt(2 * log(volume / self.delta)) + sqrt(self.ridge) / 2

    def best_index_on_ball(self):
        """By duality: the least value, over mu beyond M's eigenvalues, of mu (1 + c^T (mu - M)^-1 c), rooted."""
        centre, shape = np.linalg.solve(self.gram, self.sums), self.radius() ** 2 * np.linalg.inv(self.gram)
        lengths, axes = np.linalg.eigh(shape)
        mu = lengths[-1] + np.geomspace(1e-12, 1e2, 20_000)
        return sqrt((mu * (1 + ((centre @ axes) ** 2 / (mu[:, None] - lengths)).sum(1))).min())
