"""What some masters cost against another one, cell by cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar

from corral.settings import About, SettingError
from pipeline.intervals import Estimate
from pipeline.views.base import View
from pipeline.views.kit import words
from pipeline.views.kit.chart import Axis, Chart, Line, Panel, Points
from pipeline.views.kit.findings import CellFindings, Findings
from pipeline.views.kit.ratios import brief, exponent_text, multiple
from pipeline.views.kit.section import Section, Table
from pipeline.views.kit.styles import GREY_GUIDE

if TYPE_CHECKING:
    from pipeline.spec.model import Sweep

MOST_CHART_ROWS = 16
Multiples = dict[str, list[Estimate | None]]
"""By label, for each cell."""


@dataclass(frozen=True, kw_only=True)
class Comparison(View):
    """Some masters' regret as a multiple of another's, paired by seed."""

    kind: ClassVar[str] = "comparison"
    masters: Annotated[tuple[str, ...], About("The labels of the masters to measure.")]
    against: Annotated[str, About("The label of the master to measure them against.")]

    def check(self, sweep: "Sweep") -> None:
        if not self.masters:
            raise SettingError("must list at least one label", "masters")
        for cell in sweep.cells:
            labels = [entry.label for entry in cell.masters]
            for label in (*self.masters, self.against):
                if label not in labels:
                    reason = f"no master has the label {label!r}; there are {words.listed(labels, 12)}"
                    raise SettingError(reason, "against" if label == self.against else "masters")

    def section(self, findings: Findings) -> Section:
        multiples = {
            label: [multiple(cell.outcome(label), cell.outcome(self.against)) for cell in findings.cells]
            for label in self.masters
        }
        costs = "; ".join(_cost(label, findings.cells, multiples[label]) for label in self.masters)
        return Section(
            title=f"Against {self.against}",
            verdict=f"As a multiple of the regret of {self.against}, {costs}.",
            tables=[self._table(findings, multiples)],
            charts=self._charts(findings, multiples),
            notes=["A multiple needs both regrets to be positive. The growth exponent is the slope from T/10 to T."],
        )

    def _table(self, findings: Findings, multiples: Multiples) -> Table:
        rows = []
        for number, cell in enumerate(findings.cells):
            for label in (self.against, *self.masters):
                outcome, times = cell.outcomes[label], multiples[label][number] if label in multiples else None
                regret, growth = words.plus_minus(outcome.final()), exponent_text(outcome.growth())
                rows.append(
                    (cell.short_name, label, regret, words.with_interval(times) if times else words.NONE, growth)
                )
        header = findings.axes_name, "Master", "Regret", "Multiple", "Growth exponent"
        return Table(f"Mean final regret, and as a multiple of that of {self.against}.", header, rows)

    def _charts(self, findings: Findings, multiples: Multiples) -> list[Chart]:
        shown = words.evenly(range(len(findings.cells)), MOST_CHART_ROWS)
        marks = []
        for place, (label, row) in enumerate(multiples.items()):
            shift = (place - (len(multiples) - 1) / 2) * min(0.15, 0.6 / len(multiples))
            if known := {line + shift: times for line, number in enumerate(shown) if (times := row[number])}:
                marks.append(Points(label, list(known.values()), list(known), findings.styles[label]))
        level = Line(self.against, [1, 1], [-0.5, len(shown) - 0.5], GREY_GUIDE)
        chart = Chart(
            name=f"against {self.against}",
            caption=f"Mean final regret as a multiple of that of {self.against}, with 95% intervals.",
            x=Axis("Multiple", log=True),
            panels=[Panel(Axis("", rows=[findings.cells[number].short_name for number in shown]), [*marks, level])],
        )
        return [chart] if marks else []


def _cost(label: str, cells: Sequence[CellFindings], multiples: Sequence[Estimate | None]) -> str:
    known = [(times, cell) for times, cell in zip(multiples, cells, strict=True) if times]
    if not known:
        return f"{label} has none, as a regret is not positive"
    known.sort(key=lambda pair: pair[0].value)
    if len(cells) == 1:
        return f"{label} has {words.with_interval(known[0][0])}"
    ends = (f"{words.number(times.value)} ({brief(cell)})" for times, cell in (known[0], known[-1]))
    return f"{label} has {' to '.join(dict.fromkeys(ends))}"
