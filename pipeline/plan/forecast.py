"""What `corral plan` prints: the runs of each master, and a time for the whole command."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Column, Table

from pipeline.plan.cutting import cut_shards
from pipeline.plan.estimate import machine_factor
from pipeline.plan.reuse import reusing_tapes
from pipeline.plan.schedule import finish_time
from pipeline.plan.shard import Shard
from pipeline.plan.work import Runs, Work, count_runs
from pipeline.spec.model import Sweep
from pipeline.terminal import count, duration, plain, tell

# Seconds on the reference core.
START_UP = 0.7
RAY_START_AND_STOP = 3.8
REPORT = 2.6
REPORT_FOR_EACH_DRAWN_CELL = 0.5
DRAWN_CELLS = 12
TABLES_FOR_EACH_RUN = 2e-5


def show_plan(
    console: Console, sweep: Sweep, work: Work, begun: Sequence[Shard], fresh: Sequence[Runs], cores: int
) -> None:
    """The missing runs are those of the shards that are `begun`, which have bookmarks, and the `fresh` ones."""
    tell(sweep.notices)
    shards = [*begun, *reusing_tapes(cut_shards(fresh, cores), cores)]
    runs, missing = count_runs(work.wanted), count_runs(work.missing)
    headline = (
        f"{count(len(sweep.cells), 'cell')}, {count(runs, 'run')}, {runs - missing:,} stored, {missing:,} to compute"
    )
    console.print(plain(f"{sweep.name}: {headline}.", "bold"), soft_wrap=True)
    if begun:
        resumed = sum(shard.runs for shard in begun)
        played = sum(shard.done * shard.runs for shard in begun) / resumed
        console.print(f"Bookmarks hold {played:.0%} of the rounds of {count(resumed, 'run')}.", soft_wrap=True)
    factor = machine_factor()
    console.print(_table(work, shards, factor))
    simulation = factor * finish_time((shard.seconds for shard in shards), cores)
    rest = factor * _other_seconds(sweep, work)
    console.print(
        f"Estimated time on {count(cores, 'core')}: about {duration(simulation + rest)} "
        f"(simulation {duration(simulation)}, start-up and report {duration(rest)}).",
        soft_wrap=True,
    )


def _other_seconds(sweep: Sweep, work: Work) -> float:
    start_up = START_UP + (RAY_START_AND_STOP if work.missing else 0)
    report = REPORT + REPORT_FOR_EACH_DRAWN_CELL * min(len(sweep.cells), DRAWN_CELLS)
    return start_up + report + TABLES_FOR_EACH_RUN * count_runs(work.wanted)


def _table(work: Work, shards: Sequence[Shard], factor: float) -> Table:
    numbers = (Column(name, justify="right") for name in ("runs", "stored", "to compute", "shards", "core time"))
    table = Table("master", *numbers, box=box.SIMPLE_HEAD, pad_edge=False)
    missing = _runs_by_label(work.missing)
    shares: dict[str, list[float]] = defaultdict(list)  # of each shard's seconds, for the labels in it
    for shard in shards:
        for label, runs in _runs_by_label(shard.parts).items():
            shares[label].append(factor * shard.seconds * (runs / shard.runs))
    for label, runs in _runs_by_label(work.wanted).items():
        seconds = shares[label]
        counts = (f"{number:,}" for number in (runs, runs - missing[label], missing[label], len(seconds)))
        table.add_row(plain(label), *counts, duration(sum(seconds)))
    return table


def _runs_by_label(parts: Sequence[Runs]) -> Counter[str]:
    runs: Counter[str] = Counter()
    for part in parts:
        runs[part.label] += len(part.seeds)
    return runs
