"""The paper's upper bounds beside the measured regret."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from pipeline.views.base import View
from pipeline.views.kit import words
from pipeline.views.kit.chart import Axis, Chart, Line, Panel, Points
from pipeline.views.kit.findings import CellFindings, Findings
from pipeline.views.kit.promises import ORDER_ONLY, Promise, promises_of
from pipeline.views.kit.ratios import brief
from pipeline.views.kit.section import Section, Table, Unanswered
from pipeline.views.kit.styles import Style

MOST_CHARTS = 12
NOTES = (
    "A bound says nothing where it is above the worst possible regret, that of always playing the worst arm. The best"
    " learner's regret in a bound is that of best_alone. Theorems 5.2 and 5.3 have the appendix's constants, at the"
    " master's own first step size. Theorem 4.2 gives only an order, and its constant is taken as 1.",
    "Conditions: Theorems 5.2 and 5.3 need importance-weighted feedback, restarts and the theorem's step size. Theorem"
    " 5.4 is checked on equal UCB1 learners under that step size. Theorem 4.2 speaks only of 2 ln T copies, and needs"
    " fixed means and a best learner whose regret is within UCB-C's allowance.",
)
_DASHES = {"4.2": (1, 1.6), "5.2": (1, 1.6), "5.4": (1, 1.6, 1, 4.5)}


@dataclass(frozen=True, kw_only=True)
class UpperBounds(View):
    """Theorems 4.2 and 5.2 to 5.4 beside the regret of ucb_c and tsallis_corral. It needs best_alone."""

    kind: ClassVar[str] = "upper_bounds"

    def section(self, findings: Findings) -> Section:
        by_cell = {cell: promises for cell in findings.cells if (promises := promises_of(cell))}
        if not by_cell:
            raise Unanswered(
                "The bounds need runs of best_alone and of tsallis_corral or ucb_c, on the same plain arms."
            )
        promises = [promise for some in by_cell.values() for promise in some]
        telling = {promise.theorem for promise in promises if not promise.vacuous}
        theorems = sorted(
            {one.theorem for one in promises}, key=lambda name: (name not in telling, name in ORDER_ONLY, name)
        )
        return Section(
            title="Beside the upper bounds",
            verdict="\n\n".join(_verdict(name, [one for one in promises if one.theorem == name]) for name in theorems),
            tables=[_table(findings, promises)],
            charts=[_chart(findings, cell, by_cell[cell]) for cell in words.evenly(list(by_cell), MOST_CHARTS)],
            notes=NOTES,
        )


def _verdict(theorem: str, promises: Sequence[Promise]) -> str:
    telling, cases = [promise for promise in promises if not promise.vacuous], words.count(len(promises), "case")
    everywhere = f"all {cases}" if len(promises) > 1 else "its one case"
    if not telling:
        return f"The bound of Theorem {theorem} is above the worst possible regret in {everywhere}."
    closest = max(telling, key=lambda promise: promise.share)
    where = f"for {closest.label}{f' ({brief(closest.cell)})' if closest.cell.values else ''}"
    if theorem in ORDER_ONLY:
        return f"Theorem {theorem} names no constant, and needs {words.number(closest.share)} {where}."
    broken = [promise for promise in telling if promise.broken]
    found = f"is exceeded in {len(broken):,} of {cases}" if broken else f"is kept in {everywhere}"
    if len(telling) < len(promises):
        found = f"is below the worst possible regret in {len(telling):,} of {cases}, and "
        found += f"exceeded in {len(broken):,} of those" if broken else "kept in those"
    met = sum(promise.covered for promise in broken or telling)
    return (
        f"The bound of Theorem {theorem} {found} ({met or 'none'} under its conditions): regret is at most"
        f" {words.percent(closest.share)} of it, {where}."
    )


def _result(promise: Promise) -> str:
    if promise.vacuous:
        return "says nothing"
    if promise.theorem in ORDER_ONLY:
        return f"constant {words.number(promise.share)}"
    return "exceeded" if promise.broken else "kept"


def _table(findings: Findings, promises: Sequence[Promise]) -> Table:
    rows = [
        (
            promise.cell.short_name,
            promise.label,
            promise.theorem,
            words.plus_minus(promise.regret),
            words.number(promise.bound),
            words.number(promise.worst),
            _result(promise),
            "met" if promise.covered else "not met",
        )
        for promise in promises
    ]
    header = findings.axes_name, "Master", "Theorem", "Regret", "Bound", "Worst possible", "Result", "Conditions"
    return Table("Mean regret and bounds at the horizon.", header, rows)


def _chart(findings: Findings, cell: CellFindings, promises: Sequence[Promise]) -> Chart:
    t = cell.outcomes[promises[0].label].t
    late = t >= t[-1] // 100
    lines = [
        Line(label, t[late], cell.outcomes[label].regret_mean[late], findings.styles[label])
        for label in dict.fromkeys(promise.label for promise in promises)
    ]
    # Masters with the same step size share a bound, which is drawn once, in the colour of the first.
    distinct = {(one.theorem, one.bound): one for one in reversed(promises) if not one.vacuous}
    for one in reversed(distinct.values()):
        style = Style(findings.styles[one.label].colour, _DASHES.get(one.theorem, (1, 3.2)), width=1.2)
        lines.append(Line(f"Theorem {one.theorem}", t[late], one.curve[late], style))
    worst = Points("worst possible", [float(t[-1])], [promises[0].worst], Style("#222222", marker="v"))
    return Chart(
        name=f"cell {cell.number} bounds",
        title=cell.name if cell.values else "",
        caption="Mean regret, and dotted, the bounds that end below the worst possible regret.",
        x=Axis("Round t", log=True),
        panels=[Panel(Axis("Regret", log=promises[0].worst > 0), [*lines, worst])],
    )
