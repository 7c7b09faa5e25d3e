"""What a scalar means, once an option has said which type it wants. A misfit raises ValueError with the reason."""

import math
import re
from decimal import Decimal

from pipeline.spec.errors import quote

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_NUMBER = re.compile(rf"[-+]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:e[-+]?[0-9]+)?", re.IGNORECASE)
_NOT_FINITE = re.compile(r"[-+]?\.?(?:inf|infinity|nan)", re.IGNORECASE)
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_TO_ASCII = {0xFEE0 + code: code for code in range(0x21, 0x7F)} | {ord("\N{MINUS SIGN}"): ord("-")}
_LARGEST_WHOLE = 2**63 - 1


def looks_like_number(text: str) -> bool:
    """Whether the user meant a number, finite or not."""
    return bool(_NUMBER.fullmatch(plain_digits(text)) or _NOT_FINITE.fullmatch(plain_digits(text)))


def number(text: str) -> float:
    """Always decimal: `010` is ten."""
    if not looks_like_number(text):
        separated = re.fullmatch(r"[-+]?[0-9][0-9.,'\s]*", plain_digits(text))
        hint = "; write a point for decimals, and 1_000_000 or 1e6 for a million" if separated else ""
        raise ValueError(f"must be a number, not {quote(text)}{hint}")
    if _NOT_FINITE.fullmatch(plain_digits(text)) or not math.isfinite(value := float(plain_digits(text))):
        raise ValueError(f"must be a finite number, not {quote(text)}")
    return value + 0  # adding 0 turns -0.0 into 0.0


def whole_number(text: str) -> int:
    """Exact, also where a float is not."""
    rough = number(text)
    if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", plain_digits(text)):
        raise ValueError(f"{quote(text)} is ambiguous as a whole number; separate thousands with _ or not at all")
    exact = Decimal(plain_digits(text)) if rough else Decimal(0)
    if abs(exact) > _LARGEST_WHOLE:
        raise ValueError(f"{quote(text)} is beyond the limit of {_LARGEST_WHOLE:,} for a whole number")
    if exact != int(exact):
        raise ValueError(f"must be a whole number, not {quote(text)}")
    return int(exact)


def truth(text: str) -> bool:
    """`yes`, `no`, `on` and `off` count only here, where a truth value is wanted."""
    if text.strip().lower() not in _TRUTHS:
        raise ValueError(f"must be true or false, not {quote(text)}")
    return _TRUTHS[text.strip().lower()]


def words(text: str) -> str:
    """Text that any file or terminal can hold."""
    if found := re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text):
        raise ValueError(f"holds the control character U+{ord(found[0]):04X}")
    return text.strip()


def guess(text: str) -> bool | int | float | str:
    """An unquoted scalar of which no type is known, as YAML 1.2 reads it."""
    if text.lower() in ("true", "false"):
        return truth(text)
    if re.fullmatch(rf"[-+]?{_DIGITS}", text):
        return whole_number(text)
    return number(text) if looks_like_number(text) else words(text)


def plain_digits(text: str) -> str:
    """With ASCII in place of full-width characters and of the typographic minus."""
    return text.strip().translate(_TO_ASCII)
