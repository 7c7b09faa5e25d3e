import subprocess

import polars as pl

import corral
from corral.fast.base import Segment
from pipeline.execute import tape_cache
from pipeline.execute.tape_cache import SharedCache, create
from tests.pipeline.experiments import arms, manifest, write_sweep
from tests.pipeline.processes import CORRAL


def segment(start, end, tape=b"a"):
    return Segment(tape, start, end, bytes(end - start), b"state")


def test_one_worker_finds_what_another_added(tmp_path):
    (folder := tmp_path / "odd ?#% name").mkdir()
    one, other = SharedCache(path := create(folder / "tapes")), SharedCache(path)
    one.add([segment(0, 10), segment(10, 30), segment(40, 50), segment(30, 40, b"b")])
    other.add([segment(5, 10), segment(10, 35)])
    ends = [getattr(other.find(b"a", play), "end", None) for play in (0, 9, 10, 30, 35, 40, 50)]
    assert ends == [10, 10, 30, 35, None, 50, None]
    assert one.find(b"a", 34) == segment(10, 35)


def test_a_full_cache_keeps_what_it_has_and_grows_no_more(tmp_path, monkeypatch):
    monkeypatch.setattr(tape_cache, "CACHE_BYTES", 300_000)
    cache = SharedCache(path := create(tmp_path / "tapes"))
    for start in range(0, 1_000_000, 50_000):
        cache.add([segment(start, start + 50_000)])
    assert cache.find(b"a", 100_000) == segment(100_000, 150_000)
    assert cache.find(b"a", 300_000) is None
    cache.database.close()
    assert path.stat().st_size <= 300_000


def test_a_file_that_is_gone_or_damaged_is_an_empty_cache(tmp_path):
    assert create(tmp_path / "no folder" / "tapes") is None
    (tmp_path / "damaged").write_bytes(b"x" * 20_000)
    for name in ("gone", "damaged"):
        cache = SharedCache(tmp_path / name)
        cache.add([segment(0, 10)])
        assert cache.find(b"a", 0) is None
    assert not (tmp_path / "gone").exists()


def test_a_later_master_of_a_sweep_reads_the_tapes_and_has_its_own_results(tmp_path):
    problem, masters = arms([0.9, 0.1], [0.5, 0.1]), ["patient", "best_alone"]
    sweep = write_sweep(tmp_path, problem=problem, masters=masters, horizon=10_000, grid=None)
    subprocess.run([CORRAL, "run", sweep, "--out", tmp_path, "--cpus", "1"], check=True, capture_output=True)
    first, second = (shard["cached_plays"] for shard in manifest(tmp_path)["shards"])
    assert (first, second > 3 * 9000) == (0, True)
    runs = pl.read_csv(tmp_path / "runs.csv")
    for master in masters:
        alone = corral.simulate(problem, master, horizon=10_000, seeds=3)
        assert runs.filter(master=master)["regret"].to_list() == alone.regret[:, -1].tolist()
