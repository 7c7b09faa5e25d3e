"""A master in the simple form: one run, plain Python."""


class ExploreThenCommit:
    """Play the learners in turn for a `share` of the horizon, and then only the one that earned the most."""

    def __init__(self, learners, horizon, rng, share: float = 0.1):
        self.order = rng.permutation(learners).tolist()  # so that a tie favours no learner
        self.totals, self.t = [0.0] * learners, 0
        self.trial = learners * max(1, round(share * horizon / learners))

    def select(self):
        if self.t < self.trial:
            return self.order[self.t % len(self.order)]
        return max(self.order, key=self.totals.__getitem__)

    def update(self, learner, reward):
        self.t += 1
        if self.t <= self.trial:
            self.totals[learner] += reward
