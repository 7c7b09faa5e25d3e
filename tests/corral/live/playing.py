"""Live runs for the tests."""

from corral import Live
from corral.learners.base import Learner
from corral.masters.base import Master

WEIGHTED = {"feedback": "importance_weighted", "restarts": True}
MASTERS = [
    *({"kind": kind} for kind in Master.kinds() if kind != "best_alone"),
    {"kind": "corral", "eta": 1, **WEIGHTED},
    {"kind": "corral", "eta": 1, "restarts": True},
    {"kind": "tsallis_corral", "eta": 5, **WEIGHTED},
    {"kind": "tsallis_corral", "feedback": "importance_weighted"},
]
PLAIN_LEARNERS = [kind for kind, learner in Learner.kinds().items() if not learner.contextual]


def name(master):
    return "-".join(map(str, master.values()))


def small(master="corral", **options):
    return Live(master, ["ucb1", "thompson", "tsallis_inf"], **{"arms": 3, "horizon": 200, "seed": 5, **options})


def reward_of(decision, rounds):
    """A reward in [0, 1] that favours the first learner's last arms, with no generator whose state needs saving."""
    return min((rounds * 7 % 11 + 3 * decision.arm) / (10 + 25 * decision.learner), 1.0)


def play(live, rounds):
    """The decisions of the next rounds, beginning with a pending one."""
    decisions = []
    for _ in range(rounds):
        decisions.append(live.pending or live.ask())
        live.tell(reward_of(decisions[-1], live.rounds))
    return decisions
