"""The opening: which master has the least regret in each cell, and whether that is beyond noise."""

from collections import Counter
from collections.abc import Sequence

from pipeline.views.kit import words
from pipeline.views.kit.chart import Axis, Chart, Panel, Points, Spread, suits_log
from pipeline.views.kit.findings import CellFindings, Findings
from pipeline.views.kit.regret_charts import drawn_across
from pipeline.views.kit.section import Section, Table
from pipeline.views.kit.standing import Standing, noise_verdict

MOST_CHART_ROWS = 16
METHOD = (
    "Regret is pseudo-regret at the horizon, averaged over seeds, and ± is a 95% interval. A lead is beyond noise when,"
    " against every other master, the 95% interval of the seed-by-seed difference excludes 0."
)
NO_BASELINE = "The sweep does not list best_alone, so the figures have no such baseline and no reference lines."


def answer_section(findings: Findings) -> Section:
    title = "Least regret"
    cells = [cell for cell in findings.cells if cell.outcomes]
    if not cells:
        return Section(title=title, verdict="There are no results: no run of this sweep has finished.")
    entries = {(entry.label, entry.master) for cell in findings.sweep.cells for entry in cell.masters}
    notes = [METHOD]
    if baselines := sorted({label for label, master in entries if master.baseline}):
        notes.append(f"Baselines are drawn in black or grey, and never ranked: {words.listed(baselines)}.")
    if all(master.kind != "best_alone" for _, master in entries):
        notes.append(NO_BASELINE)
    ranked = [(cell, cell.standing) for cell in cells if cell.standing]
    if len(findings.cells) == 1:
        return Section(title=title, verdict=cell_verdict(cells[0]), notes=notes)
    return Section(
        title=title,
        verdict=_verdict([rank for _, rank in ranked], len(findings.cells)),
        tables=[_table(findings, ranked)] if ranked else [],
        charts=[_by_cell(findings, cells) if len(cells) <= MOST_CHART_ROWS else _by_master(findings, cells)],
        notes=notes,
    )


def cell_verdict(cell: CellFindings) -> str:
    rank = cell.standing
    if not rank:
        regrets = [
            f"{label} has regret {words.plus_minus(outcome.final())}" for label, outcome in cell.outcomes.items()
        ]
        return f"Only baselines have runs: {words.listed(regrets)}."
    regret = words.plus_minus(cell.outcomes[rank.winner].final())
    if not rank.behind:
        return f"{rank.winner} is the only master with runs. Its regret is {regret}."
    runner_up, lead = next(iter(rank.behind.items()))
    more = words.plus_minus(lead)
    if rank.within_noise:
        noise = f"The lead over {words.listed(rank.within_noise)} is within noise."
    else:
        noise = "The lead is beyond noise." if rank.clear else "There are too few seeds to tell the lead from noise."
    return f"{rank.winner} has the least regret, {regret}. Next is {runner_up}, with {more} more. {noise}"


def _verdict(ranks: Sequence[Standing], cells: int) -> str:
    contests = [rank for rank in ranks if rank.behind]
    if not ranks:
        return "Only baselines have runs, so there is no master to rank."
    if not contests:
        return "No cell has runs of more than one master, so there is no ranking. The table gives each cell's regret."
    (leader, wins), *others = Counter(rank.winner for rank in contests).most_common()
    scope = f"{wins:,} of {words.count(len(contests), 'cell')}" if others else words.every(wins, "cell")
    opening = f"{leader} has the least regret in {scope}{' with a contest' if len(contests) < cells else ''}"
    return f"{words.listed([opening, *(f'{label} in {won:,}' for label, won in others)])}. {noise_verdict(contests)}"


def _table(findings: Findings, ranked: Sequence[tuple[CellFindings, Standing]]) -> Table:
    rows = []
    for cell, rank in ranked:
        runner_up = next(iter(rank.behind), None)
        noise = "yes" if rank.clear else "no" if rank.within_noise else "unknown" if rank.unknown else words.NONE
        lead = (words.NONE,) * 2 if runner_up is None else (runner_up, words.plus_minus(rank.behind[runner_up]))
        rows.append((cell.short_name, rank.winner, words.plus_minus(cell.outcomes[rank.winner].final()), noise, *lead))
    header = findings.axes_name, "Winner", "Its regret", "Beyond noise", "Next", "Behind by"
    return Table("The master with the least mean regret in each cell.", header, rows)


def _by_cell(findings: Findings, cells: Sequence[CellFindings]) -> Chart:
    labels, left_out = drawn_across(cells)
    marks = []
    for place, label in enumerate(labels):
        shift = (place - (len(labels) - 1) / 2) * min(0.15, 0.8 / len(labels))
        having = {row + shift: cell.outcomes[label].final() for row, cell in enumerate(cells) if label in cell.outcomes}
        marks.append(Points(label, list(having.values()), list(having), findings.styles[label]))
    return Chart(
        name="final regret",
        caption=f"Mean final regret in each cell, with 95% intervals.{left_out}",
        x=_regret_axis(cells),
        panels=[Panel(Axis(findings.axes_name, rows=[cell.short_name for cell in cells]), marks)],
    )


def _by_master(findings: Findings, cells: Sequence[CellFindings]) -> Chart:
    labels, left_out = drawn_across(cells)
    means = [[cell.outcomes[label].regret_mean[-1] for cell in cells if label in cell.outcomes] for label in labels]
    marks = [Spread(row, means[row], findings.styles[label]) for row, label in enumerate(labels)]
    return Chart(
        name="final regret",
        caption=f"Mean final regret. Each dot is a cell, and the box spans the middle half of them.{left_out}",
        x=_regret_axis(cells),
        panels=[Panel(Axis("", rows=labels), marks)],
    )


def _regret_axis(cells: Sequence[CellFindings]) -> Axis:
    means = [outcome.regret_mean[-1] for cell in cells for outcome in cell.outcomes.values()]
    return Axis("Final regret", log=suits_log(means))
