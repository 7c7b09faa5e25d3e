"""The one error that a user's mistake raises, and the wording that its messages share."""

import difflib
import re
import unicodedata
from collections.abc import Iterable


class BadInput(Exception):
    """A mistake in what the user gave us. `str()` is the whole message."""


def folded(name: str) -> str:
    """What is left of a name when case and separators are ignored: `Tsallis-INF` and `tsallis_inf` fold alike."""
    return re.sub(r"[\s_.\-\u2010-\u2015]", "", unicodedata.normalize("NFKC", name)).casefold()


def quote(text: str) -> str:
    """A user's text, short and without control characters, to stand in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def suggest(wrong: str, right: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest right one, or else all of them."""
    names = {folded(name): name for name in right}
    for nearest in difflib.get_close_matches(folded(wrong)[:100], names, n=1):
        return f"did you mean {quote(names[nearest])}?"
    if not names:
        return "there are none to choose from"
    return "choose from " + ", ".join(list(names.values())[:30]) + (", ..." if len(names) > 30 else "")
