"""How often UCB-C locks the best learner out, and what its copies cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar

from corral import bounds
from corral.masters.ucb_c import UCBC
from corral.problems.lockout import Lockout as LockoutProblem
from corral.settings import About
from pipeline import intervals
from pipeline.intervals import Estimate
from pipeline.views.base import View
from pipeline.views.kit import words
from pipeline.views.kit.chart import Axis, Chart, Mark, Panel, Points
from pipeline.views.kit.findings import CellFindings, Findings
from pipeline.views.kit.ratios import exponent_text, multiple
from pipeline.views.kit.section import Section, Table, Unanswered
from pipeline.views.kit.styles import RED_GUIDE, Style

if TYPE_CHECKING:
    from pipeline.aggregate.outcome import Outcome

MOST_CELLS = 6
INK = Style("#222222")


@dataclass(frozen=True)
class Trial:
    """The runs of UCB-C with one number of copies."""

    label: str
    copies: int
    outcome: "Outcome"
    locked: int

    @property
    def percent(self) -> Estimate:
        share = intervals.proportion(self.locked, self.outcome.runs)
        return Estimate(100 * share.value, 100 * share.low, 100 * share.high)


@dataclass(frozen=True, kw_only=True)
class Lockout(View):
    """How often each ucb_c of the sweep locks the best learner out, against its number of copies."""

    kind: ClassVar[str] = "lockout"
    share: Annotated[
        float, About("A run is locked out if the best learners get less than this share of it.", above=0, below=1)
    ] = 0.5

    def section(self, findings: Findings) -> Section:
        trials = {cell: some for cell in findings.cells if (some := self._trials(cell))}
        if not trials:
            raise Unanswered("There are no runs of ucb_c.")
        shown = words.evenly(list(trials), MOST_CELLS)
        return Section(
            title="Lock-outs",
            verdict="\n\n".join(_verdict(cell, trials[cell]) for cell in shown),
            tables=[_table(findings, trials), *_proof_table(findings, trials)],
            charts=[_chart(cell, trials[cell]) for cell in shown],
            notes=[
                f"A run counts as locked out if the best learner gets less than {self.share:.0%} of its rounds, and the"
                " interval is Wilson's. A horizon too short to tell the learners apart counts too."
            ],
        )

    def _trials(self, cell: CellFindings) -> list[Trial]:
        trials = [
            Trial(
                entry.label, entry.master.copy_count(cell.spec.horizon), runs, int((runs.best_share < self.share).sum())
            )
            for entry in cell.spec.masters
            if isinstance(entry.master, UCBC) and (runs := cell.outcomes.get(entry.label))
        ]
        return sorted(trials, key=lambda trial: trial.copies)


def _verdict(cell: CellFindings, trials: Sequence[Trial]) -> str:
    fewest, *more = words.evenly(trials, 5)
    interval = f"{words.number(fewest.percent.low)} to {words.number(fewest.percent.high)}"
    first = f"{words.number(fewest.percent.value)}% of runs ({interval}) with {fewest.copies:,} "
    shares = [first + ("copy" if fewest.copies == 1 else "copies")]
    shares += [f"{words.number(trial.percent.value)}% with {trial.copies:,}" for trial in more]
    text = f"{f'At {cell.name}, the' if cell.values else 'The'} best learner is locked out in {words.listed(shares)}"
    if more and (times := multiple(more[-1].outcome, fewest.outcome)):
        text += f"; {more[-1].copies:,} copies have {words.number(times.value)} times the regret of {fewest.copies:,}"
    return f"{text}."


def _table(findings: Findings, trials: dict[CellFindings, list[Trial]]) -> Table:
    rows = [
        (
            cell.short_name,
            trial.label,
            f"{trial.copies:,}",
            f"{trial.locked:,} of {trial.outcome.runs:,}",
            words.with_interval(trial.percent),
            words.plus_minus(trial.outcome.final()),
            exponent_text(trial.outcome.growth()),
        )
        for cell, some in trials.items()
        for trial in some
    ]
    header = findings.axes_name, "Master", "Copies", "Locked out", "Per cent", "Regret", "Growth exponent"
    return Table("Lock-outs and mean final regret.", header, rows)


def _proof_chance(cell: CellFindings) -> float | None:
    problem = cell.spec.problem
    if not isinstance(problem, LockoutProblem):
        return None
    return bounds.lockout_chance(cell.spec.horizon, problem.mu_1, problem.mu_2, problem.mu_3, problem.exploration)


def _proof_table(findings: Findings, trials: dict[CellFindings, list[Trial]]) -> list[Table]:
    rows = [
        (cell.short_name, words.number(100 * chance), words.with_interval(some[0].percent))
        for cell, some in trials.items()
        if some[0].copies == 1 and (chance := _proof_chance(cell)) is not None
    ]
    caption = "Per cent locked out with one copy. The proof of Theorem 4.3 counts only runs that open with zeros."
    return [Table(caption, (findings.axes_name, "The proof's", "Measured"), rows)] if rows else []


def _chart(cell: CellFindings, trials: Sequence[Trial]) -> Chart:
    copies = [float(trial.copies) for trial in trials]
    locked: list[Mark] = [Points("measured", copies, [trial.percent for trial in trials], INK, joined=True)]
    if (chance := _proof_chance(cell)) is not None:
        locked.append(Points("the proof's, for one copy", [1.0], [100 * chance], Style(RED_GUIDE.colour, marker="X")))
    regret = Points("", copies, [trial.outcome.final() for trial in trials], INK, joined=True)
    return Chart(
        name=f"cell {cell.number} lock-outs",
        title=cell.name if cell.values else "",
        caption="The share of runs locked out, and mean final regret, with 95% intervals.",
        x=Axis("Copies"),
        panels=[Panel(Axis("Locked out, %"), locked), Panel(Axis("Final regret"), [regret])],
    )
