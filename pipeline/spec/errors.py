"""The one error that a user's mistake raises, and the wording that its messages share."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


class BadInput(Exception):
    """A mistake in what the user gave us. `str()` is the whole message."""


@lru_cache(4096)
def folded(name: str) -> str:
    """What is left of a name when case and separators are ignored: `Tsallis-INF` and `tsallis_inf` fold alike."""
    return re.sub(r"[\s_.\-\u2010-\u2015]", "", unicodedata.normalize("NFKC", name)).casefold()


def quote(text: str) -> str:
    """A user's text, short and without control characters, to stand in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def nearest(wrong: str, right: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The name that `wrong` is most like, if it is like any."""
    names = {folded(name)[:100]: name for name in right}
    matches = difflib.get_close_matches(folded(wrong)[:100], names, 1, cutoff)
    return names[matches[0]] if matches else None


def suggest(wrong: str, right: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest right one, or else all of them."""
    names = list(right)
    if meant := nearest(wrong, names):
        return f"did you mean {quote(meant)}?"
    if not names:
        return "there are none to choose from"
    return "choose from " + ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
