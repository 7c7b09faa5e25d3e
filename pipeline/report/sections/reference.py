"""The two reference lines of the paper's figures."""

import numpy as np

from pipeline.report.sections.learners import Learners
from pipeline.views.kit import words
from pipeline.views.kit.chart import Guide
from pipeline.views.kit.findings import CellFindings
from pipeline.views.kit.styles import GREEN_GUIDE, RED_GUIDE

RED, GREEN = "4√(Kt) + R₁", "4 Σ kᵢ ln t / Δᵢ + R₁"


def reference_lines(cell: CellFindings, learners: Learners) -> tuple[list[Guide], str]:
    """The lines that this cell allows, and what the caption says of them."""
    alone = cell.best_alone
    if not alone:
        return [], "Without runs of best_alone there are no reference lines."
    t, slots = alone.t, learners.instance.slots
    red = 4 * np.sqrt(len(slots) * t) + alone.regret_mean
    guides = [Guide(RED, t, red, RED_GUIDE)]
    text = "Dotted are the paper's reference lines, with R₁ the regret of the best learner alone. The red one ends at"
    text += f" {words.number(red[-1])}"
    gaps = learners.instance.gaps if learners.fixed else None
    if gaps is None:
        return guides, f"{text}; there is no green one, as the gaps Δᵢ are not fixed."
    others = [(slot.size, gap) for n, (slot, gap) in enumerate(zip(slots, gaps, strict=True)) if n != learners.best[0]]
    if any(gap <= 0 for _, gap in others):
        return guides, f"{text}; the green one is infinite, as another learner has no gap to the best."
    green = 4 * sum(size / gap for size, gap in others) * np.log(t) + alone.regret_mean
    return [*guides, Guide(GREEN, t, green, GREEN_GUIDE)], f"{text}, the green one at {words.number(green[-1])}."
