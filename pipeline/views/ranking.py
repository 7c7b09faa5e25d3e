"""Which master to pick when."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import ClassVar

from pipeline import intervals
from pipeline.intervals import Estimate
from pipeline.views.base import View
from pipeline.views.kit import words
from pipeline.views.kit.chart import Axis, Chart, Panel, Spread
from pipeline.views.kit.findings import CellFindings, Findings
from pipeline.views.kit.section import Section, Table, Unanswered
from pipeline.views.kit.standing import Standing, noise_verdict

Ranked = Sequence[tuple[CellFindings, Standing]]


@dataclass(frozen=True)
class Record:
    """One master's mean regret as a multiple of the winner's, over the cells."""

    label: str
    multiples: Sequence[float]
    worst: Estimate
    worst_cell: CellFindings

    @property
    def typical(self) -> float:
        return median(self.multiples)


@dataclass(frozen=True, kw_only=True)
class Ranking(View):
    """Which master to pick when: each cell's winner, and each master's regret as a multiple of the winner's."""

    kind: ClassVar[str] = "ranking"

    def section(self, findings: Findings) -> Section:
        ranked = [(cell, cell.standing) for cell in findings.cells if cell.standing]
        if not ranked:
            raise Unanswered("There is nothing to rank: only baselines have runs.")
        positive = [(cell, rank) for cell, rank in ranked if cell.outcomes[rank.winner].regret_mean[-1] > 0]
        records = [record for label in findings.styles if (record := _record(label, positive))]
        records.sort(key=lambda record: (len(record.multiples) < len(positive), record.typical, record.worst.value))
        notes = ["A multiple is a master's mean regret over the winner's in the same cell; typical is the median."]
        if left_out := len(ranked) - len(positive):
            notes.append(f"Multiples leave out {words.count(left_out, 'cell')} where the least regret is not positive.")
        return Section(
            title="Which master to pick",
            verdict=_verdict(records, len(positive), [rank for _, rank in ranked]),
            tables=[_by_cell(findings, ranked), *([_by_master(findings, records, ranked)] if records else [])],
            charts=[_chart(findings, records[:30])] if records else [],
            notes=notes,
        )


def _record(label: str, ranked: Ranked) -> Record | None:
    entered = [(cell, cell.outcomes[rank.winner]) for cell, rank in ranked if label in cell.contenders]
    if not entered:
        return None
    multiples = [float(cell.outcomes[label].regret_mean[-1] / best.regret_mean[-1]) for cell, best in entered]
    cell, best = entered[multiples.index(max(multiples))]
    worst, ours = Estimate(max(multiples)), cell.outcomes[label]
    paired = ours.paired(best)
    if ours is not best and len(paired[0]) == ours.runs == best.runs and (ratio := intervals.log_ratio(*paired)):
        worst = Estimate(worst.value, math.exp(ratio.low), math.exp(min(ratio.high, 700)))
    return Record(label, multiples, worst, cell)


def _verdict(records: Sequence[Record], cells: int, ranks: Sequence[Standing]) -> str:
    """The records cover `cells` cells; `ranks` also holds those without multiples."""
    if len({rank.winner for rank in ranks}) == 1:
        contests = [rank for rank in ranks if rank.behind]
        noise = noise_verdict(contests) if contests else "It has no rival."
        return f"{ranks[0].winner} has the least regret in {words.every(len(ranks), 'cell')}. {noise}"
    verdict = f"No master has the least regret in {words.every(len(ranks), 'cell')}."
    if not records:
        return f"{verdict} As that regret is nowhere positive, there are no multiples to compare."
    everywhere = [record for record in records if len(record.multiples) == cells]
    if not everywhere:
        return f"{verdict} None has runs in them all, so there is no pick for all of them."
    safest = min(everywhere, key=lambda record: (record.worst.value, record.typical))
    verdict += f" The safest pick is {safest.label}: {_costs(safest)}."
    if close := [other.label for other in everywhere if other is not safest and other.worst.low <= safest.worst.high]:
        verdict += f" The worst of {words.listed(close)} is within noise of that."
    if everywhere[0].typical < safest.typical:
        verdict += f" In the typical cell {everywhere[0].label} does better: {_costs(everywhere[0])}."
    return verdict


def _costs(record: Record) -> str:
    typical, worst = words.fixed(record.typical), words.fixed(record.worst.value)
    return f"its regret is typically {typical} times the winner's, and {worst} times at worst"


def _by_cell(findings: Findings, ranked: Ranked) -> Table:
    rows = [
        (
            cell.short_name,
            rank.winner,
            words.plus_minus(cell.outcomes[rank.winner].final()),
            words.listed(rank.within_noise) or ("too few seeds to tell" if rank.unknown else "none"),
        )
        for cell, rank in ranked
    ]
    return Table("The pick for each cell.", (findings.axes_name, "Pick", "Its regret", "Within noise of it"), rows)


def _by_master(findings: Findings, records: Sequence[Record], ranked: Ranked) -> Table:
    rows = [
        (
            record.label,
            words.fixed(record.typical),
            words.with_interval(record.worst, words.fixed),
            f"{sum(rank.winner == record.label for _, rank in ranked):,}"
            f" of {sum(record.label in cell.outcomes for cell, _ in ranked):,}",
            record.worst_cell.short_name if record.worst.value > 1 else words.NONE,
        )
        for record in records
    ]
    header = "Master", "Typical", "Worst", "Cells won", f"Worst at ({findings.axes_name})"
    return Table("Regret as a multiple of the winner's. The worst has its 95% interval.", header, rows)


def _chart(findings: Findings, records: Sequence[Record]) -> Chart:
    marks = [Spread(row, record.multiples, findings.styles[record.label]) for row, record in enumerate(records)]
    return Chart(
        name="ranking",
        caption="Each dot is a cell. The box spans the middle half of them, and its bar is the median.",
        x=Axis("Regret over the winner's", log=max(record.worst.value for record in records) > 4),
        panels=[Panel(Axis("", rows=[record.label for record in records]), marks)],
    )
