"""Whether regret follows the true dimension or the largest, among nested linear models."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, cast

from corral import bounds
from corral.masters.largest_alone import LargestAlone
from corral.problems.nested_linear import NestedLinear
from corral.settings import SettingError
from pipeline.intervals import Estimate
from pipeline.views.base import View
from pipeline.views.kit import words
from pipeline.views.kit.chart import Axis, Chart, Line, Mark, Panel, Points
from pipeline.views.kit.findings import CellFindings, Findings
from pipeline.views.kit.ratios import exponent, exponent_text, multiple, span_text
from pipeline.views.kit.section import Section, Table, Unanswered
from pipeline.views.kit.styles import GREEN_GUIDE, RED_GUIDE

if TYPE_CHECKING:
    from pipeline.spec.model import Sweep

MOST_FAMILIES = 4
NOTES = (
    "An exponent is the slope of log regret in the log of one dimension, between its least and its greatest value. The"
    " other dimension is held where the two are furthest apart. A master follows the dimension with the greater"
    " exponent, if the two 95% intervals do not overlap and that one lies above 0.",
    "Theorem 7.1 gives only orders. Its lines take every constant and logarithm as 1, and k is the size of the"
    " smallest model that is right: d for linucb, d² for oful. The second line needs a gap to the smaller models.",
)


@dataclass(frozen=True)
class Family:
    """Cells that differ only in their dimensions, by (true, largest)."""

    name: str
    cells: Mapping[tuple[int, int], CellFindings]

    @property
    def corner(self) -> tuple[int, int]:
        """The least true dimension, with the greatest largest one."""
        return min(self.cells, key=lambda pair: (-pair[1], pair[0]))

    def along(self, axis: int) -> dict[int, CellFindings]:
        """The cells through the corner in which only the true (0) or the largest (1) dimension varies."""
        return {pair[axis]: self.cells[pair] for pair in sorted(self.cells) if pair[1 - axis] == self.corner[1 - axis]}

    def exponents(self, label: str) -> list[Estimate | None]:
        lines = [self.along(0), self.along(1)]
        return [exponent(on[max(on)].outcome(label), on[min(on)].outcome(label), max(on) / min(on)) for on in lines]

    def against_largest(self, label: str) -> list[float]:
        """Its regret as a multiple of largest_alone's, in each cell that has both."""
        return [
            times.value
            for cell in self.cells.values()
            for entry in cell.spec.masters
            if isinstance(entry.master, LargestAlone) and {label, entry.label} <= cell.outcomes.keys()
            if (times := multiple(cell.outcomes[label], cell.outcomes[entry.label]))
        ]

    def follows(self, label: str) -> str:
        true, largest = self.exponents(label)
        if true and largest and true.low > max(largest.high, 0):
            return "the true dimension"
        return "the largest" if true and largest and largest.low > max(true.high, 0) else "neither clearly"


@dataclass(frozen=True, kw_only=True)
class ModelSelection(View):
    """How each master's regret grows with the true and with the largest dimension, beside Theorem 7.1."""

    kind: ClassVar[str] = "model_selection"

    def check(self, sweep: "Sweep") -> None:
        if not any(isinstance(cell.problem, NestedLinear) for cell in sweep.cells):
            raise SettingError("this view needs the problem nested_linear")

    def section(self, findings: Findings) -> Section:
        families = [one for one in _families(findings) if len(one.along(0)) > 1 and len(one.along(1)) > 1]
        if not families:
            raise Unanswered("It takes a grid with two values of true_dimension, and two largest dimensions.")
        shown = words.evenly(families, MOST_FAMILIES)
        return Section(
            title="The true dimension or the largest",
            verdict="\n\n".join(map(_verdict, shown)),
            tables=[_table(families)],
            charts=[_chart(findings, family, axis) for family in shown for axis in (0, 1)],
            notes=NOTES,
        )


def _families(findings: Findings) -> list[Family]:
    groups: dict[Hashable, dict[tuple[int, int], CellFindings]] = defaultdict(dict)
    for cell in findings.cells:
        if isinstance(problem := cell.spec.problem, NestedLinear):
            key = problem.learner, problem.actions, problem.rewards, cell.spec.horizon, cell.spec.masters
            groups[key].setdefault((problem.true_dimension, problem.dimensions[-1]), cell)
    return [Family(_name(list(cells.values())), cells) for cells in groups.values()]


def _name(cells: Sequence[CellFindings]) -> str:
    """The grid values that the cells share or, without any, their learner."""
    shared = [value for axis, value in cells[0].values.items() if all(cell.values[axis] == value for cell in cells)]
    return ", ".join(map(words.grid_value, shared)) or cast(NestedLinear, cells[0].spec.problem).learner.kind


def _verdict(family: Family) -> str:
    parts = []
    for label in list(family.cells[family.corner].contenders)[:4]:
        true, largest = map(exponent_text, family.exponents(label))
        text = f"{label} follows {family.follows(label)} (exponent {true} in the true, {largest} in the largest)"
        if multiples := family.against_largest(label):
            text += f", at {span_text(multiples, words.fixed)} times the regret of the largest model alone"
        parts.append(text)
    return f"With {family.name}, {'; '.join(parts) or 'only baselines have runs'}."


def _table(families: Sequence[Family]) -> Table:
    rows = [
        (family.name, label, *map(exponent_text, family.exponents(label)), family.follows(label))
        for family in families
        for label in family.cells[family.corner].outcomes
    ]
    header = "Learners", "Master", "In the true", "In the largest", "Follows"
    return Table("The exponent of regret in each dimension.", header, rows)


def _chart(findings: Findings, family: Family, axis: int) -> Chart:
    line = family.along(axis)
    x = [float(dimension) for dimension in line]
    marks: list[Mark] = [
        Points(label, x, [cell.outcome(label).final() for cell in line.values()], findings.styles[label], joined=True)
        for label in family.cells[family.corner].outcomes
    ]
    settings = [_setting(cell) for cell in line.values()]
    marks.append(Line("(k + K)√T", x, [bounds.model_selection(*one) for one in settings], RED_GUIDE))
    marks.append(Line("(√k + K)√T", x, [bounds.model_selection_with_gaps(*one) for one in settings], GREEN_GUIDE))
    varied, held = ("true", "largest")[axis], ("largest", "true")[axis]
    return Chart(
        name=f"{varied} dimension {family.name}",
        title=f"{family.name}, {held} dimension {family.corner[1 - axis]}",
        caption=f"Mean final regret against the {varied} dimension, with 95% intervals. Dotted is Theorem 7.1.",
        x=Axis(f"{varied.capitalize()} dimension", log=True),
        panels=[Panel(Axis("Final regret", log=True), marks)],
    )


def _setting(cell: CellFindings) -> tuple[int, float, int]:
    """T, the size of the smallest model that is right, and K."""
    instance = cell.spec.problem.instance(0, cell.spec.horizon)
    return cell.spec.horizon, instance.slots[instance.best_learners[0]].size, len(instance.slots)
