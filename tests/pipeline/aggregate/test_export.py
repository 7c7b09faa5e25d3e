import csv
import os
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from pipeline.aggregate.export import write_csv_files
from tests.pipeline.findings import TWO_LEARNERS, simulated, stated

NAMES = "summary", "runs", "curves", "pulls", "comparisons"

MANY_RUNS = """
import pathlib, sys, numpy
from pipeline.aggregate.export import write_csv_files
from tests.pipeline.findings import stated
rng = numpy.random.default_rng(0)
for count in (1, 3):
    cells = [{label: rng.lognormal(size=60_000 // count) for label in "ab"} for _ in range(count)]
    write_csv_files(pathlib.Path(sys.argv[1], str(count)), stated(*cells).tables)
"""


def test_the_files_read_back_as_the_frames(tmp_path, monkeypatch):
    monkeypatch.setattr("pipeline.aggregate.curves.SLICE_ROWS", 100)
    tables = simulated(grid={"masters.corral.eta": [0.1, 1e-7]}).tables
    write_csv_files(tmp_path, tables)
    for name in NAMES:
        assert_frame_equal(pl.read_csv(tmp_path / f"{name}.csv"), getattr(tables, name), check_exact=True)


def test_without_runs_each_file_is_its_header(tmp_path):
    tables = stated({"a": [None]}).tables
    write_csv_files(tmp_path, tables)
    for name in NAMES:
        assert (tmp_path / f"{name}.csv").read_text() == ",".join(getattr(tables, name).columns) + "\n"


@pytest.mark.parametrize(
    ("text", "written"),
    [*((f"{sign}1+1", f"'{sign}1+1") for sign in "=+-@"), ('a, "b"', 'a, "b"'), ("η=$1", "η=$1")],
)
def test_a_users_text_never_starts_a_formula(text, written, tmp_path):
    tables = stated({"a": [-1, -2], text: [3, 4]}, grid={"problem": [TWO_LEARNERS | {"label": text}]}).tables
    write_csv_files(tmp_path, tables)
    rows = {name: [*csv.DictReader((tmp_path / f"{name}.csv").read_text("utf-8").splitlines())] for name in NAMES}
    for name in NAMES:
        assert rows[name][-1]["problem"] == rows[name][-1]["other" if name == "comparisons" else "master"] == written
    assert rows["summary"][0]["regret_mean"] == "-1.5"
    assert tables.summary["master"][-1] == text


def test_the_bytes_do_not_depend_on_the_number_of_cores(tmp_path):
    for threads in ("1", "7"):
        command = [sys.executable, "-c", MANY_RUNS, tmp_path / threads]
        subprocess.run(
            command, env=os.environ | {"POLARS_MAX_THREADS": threads}, cwd=Path(__file__).parents[3], check=True
        )
    for file in (f"{cells}/{name}.csv" for cells in (1, 3) for name in NAMES):
        assert (tmp_path / "1" / file).read_bytes() == (tmp_path / "7" / file).read_bytes()
