"""One cell in detail: its masters' numbers, their regret, and how each shared the rounds among the learners."""

from pipeline.report.sections.answer import cell_verdict
from pipeline.report.sections.learners import learners_chart, learners_of, learners_table
from pipeline.report.sections.regret import distribution_chart, growth_chart, regret_chart
from pipeline.views.kit import words
from pipeline.views.kit.findings import CellFindings, Findings
from pipeline.views.kit.regret_charts import drawn
from pipeline.views.kit.section import Section, Table

MOST_CELLS = 12
MOST_CHARTS = 96
"""With these, a report's time and size stay bounded however large the sweep."""


def cell_sections(findings: Findings) -> list[Section]:
    """Every cell with runs or, of too many, an even choice from the first to the last."""
    cells = [cell for cell in findings.cells if cell.outcomes]
    for most in range(MOST_CELLS, 0, -1):
        shown = words.evenly(cells, most)
        if sum(3 + len(drawn(cell).keys() & cell.contenders.keys()) for cell in shown) <= MOST_CHARTS:
            break
    return [_section(findings, cell) for cell in shown]


def _section(findings: Findings, cell: CellFindings) -> Section:
    learners, shown = learners_of(cell), drawn(cell)
    growth = growth_chart(findings, cell)
    charts = [regret_chart(findings, cell, learners), *([growth] if growth else []), distribution_chart(findings, cell)]
    charts += [learners_chart(cell, label, learners) for label in shown if label in cell.contenders]
    notes = [] if growth else ["There is no log-log figure: no master's mean regret is positive at two checkpoints."]
    if len(shown) < len(cell.outcomes):
        notes.append(f"The figures show the {len(shown)} of {len(cell.outcomes):,} masters with the least regret.")
    return Section(
        title=f"Cell {cell.number:,}: {cell.name}" if cell.values else "Results",
        verdict=cell_verdict(cell) if len(findings.cells) > 1 else "",
        tables=[_masters_table(cell), learners_table(learners)],
        charts=charts,
        notes=notes,
    )


def _masters_table(cell: CellFindings) -> Table:
    rows = []
    for label, outcome in sorted(cell.outcomes.items(), key=lambda item: item[1].regret_mean[-1]):
        growth = outcome.growth()
        exponent = words.fixed(growth.value) if growth else words.NONE
        if growth and growth.has_interval:
            exponent += f" ± {words.fixed(growth.high - growth.value)}"
        final, share = words.plus_minus(outcome.final()), words.percent(float(outcome.best_share.mean()))
        rows.append((label, final, words.number(outcome.regret_sd[-1]), exponent, share, f"{outcome.runs:,}"))
    header = "Master", "Regret", "SD", "Growth exponent", "Best share", "Runs"
    caption = f"After {words.count(cell.spec.horizon, 'round')}. Best share: the rounds given to the best learners."
    return Table(caption, header, rows)
