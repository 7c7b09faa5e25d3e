"""How lines look. Colours come from the colour-blind-safe sets of Okabe and Ito and of Paul Tol.

Neighbours also differ in dashes and marker, so that a print in grey still tells them apart.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Style:
    colour: str
    dashes: tuple[float, ...] = ()
    """Lengths of ink and gap in turn, in line widths. Empty for a solid line."""
    marker: str = "o"
    width: float = 1.4


RED_GUIDE = Style("#CC3311", (1, 1.6), width=1.2)
GREEN_GUIDE = Style("#117733", (1, 1.6, 1, 4.5), width=1.2)
GREY_GUIDE = Style("#555555", (1, 1.6), width=1.0)
BEST_LEARNER = Style("#222222", width=1.7)

_MASTERS = "#0072B2 #E69F00 #CC79A7 #009E73 #56B4E9 #D55E00 #332288 #999933 #882255 #44AA99 #AA4499".split()  # noqa: SIM905
_LEARNERS = "#4477AA #EE6677 #228833 #CCBB44 #66CCEE #AA3377 #EE7733 #332288 #999999".split()  # noqa: SIM905
_GREYS = "#222222", "#888888", "#555555"
_DASHES: tuple[tuple[float, ...], ...] = (), (5, 1.2), (5, 1.2, 1.2, 1.2), (2.5, 1.2), (9, 1.5, 2.5, 1.5)


def master_style(number: int) -> Style:
    """For a sweep's masters, counted from 0 without its baselines."""
    return Style(_MASTERS[number % len(_MASTERS)], _DASHES[number % len(_DASHES)], "osD^vPX<>h"[number % 10])


def baseline_style(number: int) -> Style:
    return Style(_GREYS[number % len(_GREYS)], _DASHES[3 * number % len(_DASHES)], "dp"[number % 2], width=1.0)


def learner_style(number: int) -> Style:
    return Style(_LEARNERS[number % len(_LEARNERS)], _DASHES[1 + number % 4], width=1.1)
