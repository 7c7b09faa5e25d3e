"""A policy from another library as a learner. It needs `pip install mabwiser`, on every node of a cluster too."""

from mabwiser.mab import MAB, LearningPolicy


class Softmax:
    """MABWiser's softmax policy: an arm's chance grows as exp(its mean / `tau`)."""

    def __init__(self, arms, rng, tau: float = 0.1):
        seed = int(rng.integers(2**31))  # all randomness comes from the run's generator
        self.bandit = MAB(list(range(arms)), LearningPolicy.Softmax(tau=tau), seed=seed)
        self.untried = rng.permutation(arms).tolist()  # MABWiser predicts only after it has seen data

    def select(self):
        return self.untried.pop() if self.untried else self.bandit.predict()

    def update(self, arm, reward):
        self.bandit.partial_fit([arm], [reward])
