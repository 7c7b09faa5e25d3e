"""Reading a user's file as text, whichever way their editor or spreadsheet saved it."""

import codecs
import re
from pathlib import Path

from pipeline.spec.errors import BadInput

_MARKS = (  # UTF-32 comes first, since its mark begins like that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")


def read_text(path: Path, megabytes: int, fallback: str | None = None) -> str:
    """The file's text with plain line ends. `fallback` is the code page of a file that is not Unicode."""
    try:
        with path.open("rb") as file:
            data = file.read(megabytes * 1_000_000 + 1)
    except OSError as error:
        raise BadInput(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > megabytes * 1_000_000:
        raise BadInput(f"{path}: the file is larger than the limit of {megabytes} MB")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise BadInput(f"{path}: this is a workbook or an archive, not text; save it as plain text (a table as CSV)")
    text = re.sub(r"\r*\n|\r", "\n", _decode(data, path, fallback)).replace("\ufeff", "").removesuffix("\x1a")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise BadInput(
            f"{path}, line {line}: control character U+{ord(control[0]):04X}, "
            "so this is not text or has an unknown encoding; save it as UTF-8"
        )
    return text


def _decode(data: bytes, path: Path, fallback: str | None) -> str:
    encoding = _unicode_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if fallback and not encoding:
        try:
            return data.decode(fallback)
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
    raise BadInput(f"{path}, line {line}: unknown encoding; save the file as UTF-8")


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes of unmarked UTF-16 betray."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
