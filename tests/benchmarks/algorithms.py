"""Each algorithm's cost for 1, 75 and 450 lanes."""

from corral.masters.base import Master
from tests.benchmarks.measuring import Row, alone, at_most, in_turn, seconds, simulation

LANES = (1, 75, 450)
CLOSE, CLEAR = [0.51] + [0.5] * 4, [0.7] + [0.2] * 9
# A learner with one arm costs next to nothing, so what is left is the master and its tapes.
ONE_ARM_EACH = {"kind": "arms", "learners": [{"kind": "ucb1", "means": [mean]} for mean in [0.52] + [0.51] * 5]}
FIELD = ("exp3p", "d3rb", "ed2rb")


def _costs(name, problem, master, horizon):
    costs = (1e9 * seconds(simulation(problem, master, horizon, lanes)) / horizon / lanes for lanes in LANES)
    return Row(f"{name}, T = {horizon:,}: ns a round, 1 / 75 / 450 lanes", " / ".join(f"{cost:,.0f}" for cost in costs))


def _linear(learner, dimension):
    return {"kind": "nested_linear", "learner": learner, "dimensions": [dimension], "true_dimension": 2}


def rows():
    for kind in ("ucb1", "thompson", "tsallis_inf"):
        yield _costs(f"{kind}, 5 close arms", alone(kind, CLOSE), "best_alone", 10_000)
        yield _costs(f"{kind}, 1 of 10 arms ahead", alone(kind, CLEAR), "best_alone", 200_000)
    for kind in ("scaled_ucb", "successive_elimination"):
        yield _costs(f"{kind}, 5 close arms", alone(kind, CLOSE), "best_alone", 5_000)
    for kind in ("linucb", "oful"):
        yield _costs(f"{kind}, d = 8", _linear(kind, 8), "best_alone", 2_000)
    for kind, master in Master.kinds().items():
        if not master.baseline:
            yield _costs(f"{kind}, 6 learners", ONE_ARM_EACH, kind, 10_000)

    works = (simulation(ONE_ARM_EACH, kind, 4_000, 450) for kind in ("tsallis_corral", *FIELD))
    reference, *others = in_turn(*works)
    for kind, other in zip(FIELD, others, strict=True):
        yield at_most(f"{kind} against tsallis_corral, 450 lanes", other / reference, 2, "x")
    small, large = in_turn(*(simulation(_linear("linucb", d), "best_alone", 300, 75) for d in (32, 128)))
    yield at_most("linucb, d = 128 against d = 32 (d^2 gives 16, d^3 gives 64)", large / small, 24, "x")
