"""Numbers as spreadsheets write them, in any country. A misfit raises ValueError with the reason."""

import math
import re
from decimal import Decimal

from pipeline.spec import scalars
from pipeline.spec.errors import quote

_DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(
    r"(?P<whole>[1-9][0-9]{0,2}(?P<mark>[.,'\u2019_ ])(?:[0-9]{2,3}(?P=mark))*[0-9]{3})"
    r"(?:(?!(?P=mark))[.,]00?)?"  # a format with decimals adds zeros, after the other mark
)


def mean(cell: str) -> float:
    """A comma or a point is the decimal mark, and `5%` is 0.05."""
    text = scalars.plain_digits(cell)
    digits = text.removesuffix("%").rstrip()
    if not _DECIMAL.fullmatch(digits):
        hint = "; a mean has one decimal mark and no other separator" if re.fullmatch(r"[0-9., ]+", digits) else ""
        raise ValueError(f"must be a number or a percentage, not {quote(cell)}{hint}")
    # Moving the decimal point before rounding makes 0.7% the very float that 0.007 is.
    value = float(Decimal(digits.replace(",", ".")).scaleb(-2 if text.endswith("%") else 0))
    if not math.isfinite(value):
        raise ValueError(f"must be a finite number, not {quote(cell)}")
    return value + 0


def count(cell: str) -> int:
    """A comma or a point before exactly three digits separates thousands."""
    text = scalars.plain_digits(cell)
    if grouped := _GROUPED.fullmatch(text.removeprefix("+")):
        return scalars.whole_number(grouped["whole"].replace(grouped["mark"], ""))
    if re.fullmatch(r"[0-9.,' ]*[.,][0-9]{3}", text):
        raise ValueError(f"{quote(cell)} is ambiguous: these are not groups of thousands; write the digits alone")
    value = Decimal(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None
    if value is None or value != value.to_integral_value() or value < 0:
        raise ValueError(f"must be a whole number of 0 or more, not {quote(cell)}")
    return scalars.whole_number(str(int(value)))
