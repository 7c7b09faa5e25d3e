"""Whole commands, as a user runs them."""

import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from pipeline.spec.shipped import shipped_sweeps
from tests.benchmarks.measuring import Row, at_least, at_most, in_turn, seconds

CORRAL = Path(sys.executable).with_name("corral")
YARDSTICK = Path(__file__).with_name("yardstick") / "yardstick"
"""An independent simulator in scalar C. Its script compiles it with gcc."""


def _corral(*arguments, status=0):
    finished = subprocess.run([CORRAL, *arguments], capture_output=True, text=True)
    assert finished.returncode == status, finished.stderr
    return finished.stdout


@cache
def _run(*arguments):
    """The command's seconds, and its manifest."""
    with tempfile.TemporaryDirectory() as folder:
        wall = seconds(lambda: _corral("run", *arguments, "--out", folder, "--no-progress"))
        return wall, json.loads(Path(folder, "manifest.json").read_text())


def _estimate(sweep):
    """The size of its error in per cent, and the two times."""
    with tempfile.TemporaryDirectory() as folder:
        estimate = re.search(r"about (.*?) \(", _corral("plan", sweep, "--out", folder))[1]
    planned = sum(int(n) * {"h": 3600, "min": 60, "s": 1}[unit] for n, unit in re.findall(r"(\d+) (\w+)", estimate))
    wall, _ = _run(sweep)
    return 100 * abs(planned / wall - 1), f" ({planned} s for {wall:.0f} s)"


def _estimate_row(sweep):
    error, detail = _estimate(sweep)
    return at_most(f"corral plan {sweep}: error", error, 30, "%", detail)


def estimate_rows():
    errors = []
    for sweep in shipped_sweeps():
        error, detail = _estimate(sweep)
        errors.append(error)
        yield Row(f"corral plan {sweep}: error", f"{error:.0f}%{detail}")
    yield at_most(f"corral plan: median error over {len(errors)} sweeps", statistics.median(errors), 40, "%")


def _peak(manifest):
    return max(manifest["driver_peak_memory_mb"], *(shard["peak_memory_mb"] for shard in manifest["shards"]))


def _memory_row(name, manifest):
    return at_most(f"{name}: largest process", _peak(manifest) / 1000, 1.5, " GB")


def small_rows():
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as bad:
        bad.write("horizon: 100\nseeds: 1\nproblem: paper\nmasters: [coral]\n")
        bad.flush()
        helping, refusing = in_turn(lambda: _corral("--help"), lambda: _corral("run", bad.name, status=2))
    yield at_most("corral --help", helping, 1, " s")
    yield at_most("Refusing a bad sweep file", refusing, 1, " s")
    yield _estimate_row("quick")
    yield at_most("corral run quick", _run("quick")[0], 60, " s")
    _, manifest = _run("quick", "--set", "horizon=100", "--set", "seeds=25000", "--set", "masters=[best_alone, corral]")
    yield at_most("100,000 short runs: aggregation", manifest["timings"]["aggregation"], 60, " s")
    yield _memory_row("100,000 short runs", manifest)


def _yardstick():
    return float(subprocess.check_output([sys.executable, YARDSTICK, "time"]))


def paper_rows():
    before = _yardstick() if shutil.which("gcc") else None
    yield _estimate_row("paper")
    wall, manifest = _run("paper")
    yield Row(f"corral run paper, on {manifest['cores']} cores", f"{wall:.0f} s")
    if before:
        after = _yardstick()
        detail = f" (it took {before:.0f} s before, {after:.0f} s after)"
        yield at_most("corral run paper, against a loop in C", 2 * wall / (before + after), 0.5, "x", detail)
    else:
        yield Row("corral run paper, against a loop in C", "not measured: it needs gcc")
    for master in dict.fromkeys(shard["master"] for shard in manifest["shards"]):
        times = [shard["seconds"] for shard in manifest["shards"] if shard["master"] == master]
        yield Row(f"Paper's grid: {master}", f"{sum(times):.0f} core seconds; shards: {len(times)}")
    yield at_least("Paper's grid: cores busy", 100 * manifest["busy_share"], 90, "%")
    yield at_most("Paper's grid: report", manifest["timings"]["report"], 20, " s")
    yield _memory_row("Paper's grid", manifest)
    short_wall, short = _run("paper", "--set", "horizon=1e5")
    yield at_most("Paper's grid against a tenth of its horizon: time", wall / short_wall, 11, "x")
    yield at_most(
        "Paper's grid against a tenth of its horizon: largest process", _peak(manifest) / _peak(short), 1.3, "x"
    )


def core_rows():
    two, one = (_run("paper", *flags)[1]["timings"]["simulation"] for flags in ((), ("--cpus", "1")))
    yield at_least("Paper's grid: all cores against one", one / two, 1.8, "x", f" ({two:.0f} s against {one:.0f} s)")


def field_rows():
    if not shutil.which("gcc"):
        yield Row("corral run field, against a loop in C", "not measured: it needs gcc")
        return
    before, (wall, manifest), after = _yardstick(), _run("field"), _yardstick()
    name, detail = "corral run field, against the loop in C on the paper's grid", f" ({wall:.0f} s)"
    yield at_most(name, 2 * wall / (before + after), 5, "x", f"{detail}; the loop: {before:.0f} s, {after:.0f} s")
    yield _memory_row("corral run field", manifest)
