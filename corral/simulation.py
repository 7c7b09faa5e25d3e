"""Running a batch: choosing the path, and recording the curves."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from corral.arrays import Floats
from corral.loop import Loop
from corral.masters.base import Master, MasterBatch, MasterSetup
from corral.problems.base import Instance, Problem
from corral.results import Results, checkpoints
from corral.seats import gather
from corral.settings import SettingError
from corral.streams import Source
from corral.tapes import Tapes
from corral.worlds import ArmsWorld, World

REPORTS = 100  # `progress` is called at least so often, and at least every `LONGEST_SILENCE` rounds
LONGEST_SILENCE = 10_000


def check(problem: Problem, master: Master, horizon: int) -> None:
    """Raise a `SettingError` if the master cannot run on this problem."""
    seats = master.seats(instance := problem.instance(0, horizon))
    for learner in (slot.learner for slot in (*instance.slots, *(seat.slot for seat in seats))):
        if learner.contextual != problem.contextual:
            needs = "needs contexts" if learner.contextual else "plays plain arms"
            has = "has none" if learner.contextual else "has contexts"
            raise SettingError(f"the learner {learner.kind} {needs}, but the problem {problem.kind} {has}")
        if master.first_range(len(seats)) is not None and not learner.restartable:
            raise SettingError(
                f"the learner {learner.kind} has no restart(range), so it needs raw feedback without restarts"
            )


def uses_tapes(problem: Problem, master: Master) -> bool:
    """Whether the fast path applies."""
    return problem.stationary and master.first_range(1) is None


def batch_shape(problem: Problem, master: Master, horizon: int) -> Hashable:
    """Runs of equal shape can share a batch."""
    return master, horizon, len(problem.instance(0, horizon).slots), problem.batch_key()


def simulate_batch(
    runs: Sequence[tuple[Problem, int]],
    master: Master,
    horizon: int,
    progress: Callable[[int], None] | None = None,
    *,
    general: bool = False,
) -> Results:
    """Run `master` on each (problem, seed), all of one `batch_shape`.

    `progress` is called now and then with the rounds done. `general` asks for the general loop even where tapes
    apply; the runs are the same.
    """
    # Freeing a large block teaches glibc to keep freed memory, rather than fault it in again for every temporary.
    np.empty(4_000_000)
    instances = [problem.instance(seed, horizon) for problem, seed in runs]
    world = runs[0][0].world(runs, instances, horizon)
    on_tapes = uses_tapes(runs[0][0], master) and not general
    game = (_TapeGame if on_tapes else _LoopGame)(master, instances, [seed for _, seed in runs], horizon, world)

    times = checkpoints(horizon)
    regret = np.empty((len(runs), len(times)))
    pulls = np.empty((*regret.shape, len(instances[0].slots)), np.int64)
    weights = np.empty(pulls.shape)
    done = 0
    for number, time in enumerate(times.tolist()):
        while done < time:
            rounds = min(time - done, horizon // REPORTS + 1, LONGEST_SILENCE)
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):  # the solvers check their results
                game.play(rounds)
            done += rounds
            if progress:
                progress(done)
        earned = game.settle()
        regret[:, number], pulls[:, number] = world.regret(), world.pulls().T
        drawn = game.batch.probabilities
        weights[:, number] = pulls[:, number] / time if drawn is None else drawn.T
    best_pulls = [pulls[run, -1, list(instance.best_learners)].sum() for run, instance in enumerate(instances)]
    return Results(times, regret, world.benchmark() - earned, np.array(best_pulls) / horizon, pulls, weights)


class _Game:
    """A master and its learners, ready for the first round."""

    def __init__(self, master: Master, instances: Sequence[Instance], seeds: Sequence[int], horizon: int) -> None:
        seats = [master.seats(instance) for instance in instances]
        sizes = np.array([[seat.slot.size for seat in row] for row in seats], float).T.copy()
        self.copies = master.copy_count(horizon)
        self.groups = gather(seats, seeds, self.copies, horizon, master.first_range(len(sizes)))
        self.batch: MasterBatch = master.start(MasterSetup(sizes, [Source(seed, (0,)) for seed in seeds], horizon))


class _TapeGame(_Game):
    def __init__(
        self, master: Master, instances: Sequence[Instance], seeds: Sequence[int], horizon: int, world: World
    ) -> None:
        super().__init__(master, instances, seeds, horizon)
        assert isinstance(world, ArmsWorld)
        self.tapes = Tapes(self.groups, world, self.copies)

    def play(self, rounds: int) -> None:
        self.batch.play_tapes(self.tapes, rounds)

    def settle(self) -> Floats:
        """Bring the world up to date, and return each run's total reward."""
        self.tapes.settle()
        return self.tapes.earned()


class _LoopGame(_Game):
    def __init__(
        self, master: Master, instances: Sequence[Instance], seeds: Sequence[int], horizon: int, world: World
    ) -> None:
        super().__init__(master, instances, seeds, horizon)
        self.loop = Loop(master, self.batch, self.groups, world, self.copies)

    def play(self, rounds: int) -> None:
        self.loop.play(rounds)

    def settle(self) -> Floats:
        return self.loop.totals
