"""Small sweeps, and what they leave in a folder."""

import json
import shutil
from pathlib import Path

import yaml
from click.testing import CliRunner

from pipeline.cli import main

TABLES = ("summary", "runs", "curves", "pulls", "comparisons")


def arms(*means, **more):
    """A problem with a UCB1 learner for each list of means."""
    return {"kind": "arms", "learners": [{"kind": "ucb1", "means": list(some)} for some in means], **more}


def write_sweep(folder, **changes):
    """Two cells, two masters and three seeds: 12 runs."""
    sweep = {
        "horizon": 120,
        "seeds": 3,
        "problem": {"kind": "paper"},
        "masters": ["corral", "ucb_c"],
        "grid": {"problem.out_gap": [0.19, 0.01]},
    } | changes
    path = folder / "small.yaml"
    path.write_text(yaml.safe_dump({key: value for key, value in sweep.items() if value is not None}, sort_keys=False))
    return path


def write_troubled_sweep(folder, gate, **changes):
    """Three cells, of two, two and three learners, under `ucb_c` and `Trouble`: 18 runs."""
    gate.mkdir(exist_ok=True)
    shutil.copy(Path(__file__).with_name("trouble.py"), folder)
    problems = [
        arms([0.7, 0.2], [0.5], label="easy"),
        arms([0.6, 0.2], [0.5], label="hard"),
        arms([0.7, 0.2], [0.5], [0.4], label="wide"),
    ]
    masters = ["ucb_c", {"kind": "trouble:Trouble", "label": "trouble", "gate": str(gate)}]
    return write_sweep(folder, **{"problem": None, "masters": masters, "grid": {"problem": problems}} | changes)


def held(gate):
    """The host and process id of each worker that has stopped at the gate."""
    return {(host, int(pid)) for host, pid in (path.name[5:].rsplit("-", 1) for path in gate.glob("held-*"))}


def corral(*arguments):
    """The command, in this process."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def tables(folder):
    return {name: (folder / f"{name}.csv").read_bytes() for name in TABLES}


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text())


def counts(folder):
    return manifest(folder)["runs_computed"], manifest(folder)["runs_reused"]


def shards(folder):
    return sorted((folder / "shards").glob("*.parquet"))


def contents(folder):
    """Every file under `folder`, to show that nothing was touched."""
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()}
