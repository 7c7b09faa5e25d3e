"""Mean regrets beside those of an independent simulator, a scalar loop in C with a generator of its own."""

import csv
from pathlib import Path

import numpy as np
import pytest

import corral

PROBLEMS = {
    "uneven sizes": [
        ("ucb1", [0.3, 0.5]),
        ("thompson", [0.1, 0.2, 0.3, 0.4, 0.45, 0.6, 0.2]),
        ("tsallis_inf", [0.55, 0.5, 0.1]),
    ],
    "one-armed learners": [("thompson", [0.4]), ("ucb1", [0.6]), ("tsallis_inf", [0.5]), ("ucb1", [0.2, 0.55])],
    "the best arm last": [("tsallis_inf", [0.5, 0.45]), ("ucb1", [0.3, 0.6, 0.2]), ("thompson", [0.1, 0.3, 0.2, 0.8])],
}
# Mean and standard deviation of 2,000 runs with T = 4,000.
SMALL = {
    "uneven sizes": {"corral": (236.1, 43.8), "tsallis_corral": (208.4, 38.7), "ucb_c": (617.5, 18.2)},
    "one-armed learners": {"corral": (186.9, 22.5), "tsallis_corral": (151.7, 31.0), "ucb_c": (373.0, 9.8)},
    "the best arm last": {"corral": (227.9, 15.8), "tsallis_corral": (163.3, 22.7), "ucb_c": (719.5, 27.5)},
}
# The same of 150 runs of the paper's grid, for best_alone, corral, tsallis_corral and ucb_c.
PAPER = {
    ("ucb1", "0.19"): [(487.7, 27.7), (10844.9, 220.5), (4461.3, 355.4), (29688.9, 371.7)],
    ("ucb1", "0.01"): [(750.1, 35.3), (9099.2, 1070.8), (11669.9, 1219.9), (20346.4, 169.6)],
    ("tsallis_inf", "0.19"): [(351.8, 30.2), (10313.2, 328.6), (3847.3, 739.6), (26101.5, 413.1)],
    ("tsallis_inf", "0.01"): [(526.9, 68.2), (7521.7, 1074.6), (9436.4, 1633.2), (21047.0, 225.6)],
    ("thompson", "0.19"): [(91.4, 10.2), (9576.4, 161.4), (3004.9, 183.1), (20607.8, 353.1)],
    ("thompson", "0.01"): [(131.5, 15.4), (5872.6, 551.4), (6681.3, 634.2), (16156.0, 182.1)],
}


def standard_errors_apart(mean, sd, runs, other_mean, other_sd, other_runs):
    return abs(mean - other_mean) / np.sqrt(sd**2 / runs + other_sd**2 / other_runs)


@pytest.mark.parametrize(("name", "master"), [(name, master) for name in SMALL for master in SMALL[name]])
def test_mean_regret_is_the_references(name, master):
    problem = {"kind": "arms", "learners": [{"kind": kind, "means": means} for kind, means in PROBLEMS[name]]}
    regret = corral.simulate(problem, master, horizon=4000, seeds=60).regret[:, -1]
    assert standard_errors_apart(regret.mean(), regret.std(ddof=1), 60, *SMALL[name][master], 2000) < 4


def test_the_committed_report_of_the_papers_grid_has_the_references_regrets():
    rows = list(csv.DictReader((Path(__file__).parents[2] / "reports/paper/summary.csv").read_text().splitlines()))
    assert len(rows) == 24
    for row in rows:
        column = ["best_alone", "corral", "tsallis_corral", "ucb_c"].index(row["master"])
        ours = (float(row[name]) for name in ("regret_mean", "regret_sd", "runs"))
        assert standard_errors_apart(*ours, *PAPER[row["best_learner"], row["out_gap"]][column], 150) < 4, row
