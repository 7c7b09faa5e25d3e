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
# Any bytes pass for Windows-1252, but other scripts then come out as long runs of accents and signs.
_NOT_WESTERN = re.compile(r"\ufffd|[^\x00-\x7f\xa0\xab\xbb\u2013-\u201e\u2026\u20ac]{4}")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")


def read_text(path: Path, megabytes: int, *, western: bool = False) -> str:
    """The file's text with plain line ends. With `western`, what is not Unicode may be Windows-1252."""
    try:
        with path.open("rb") as file:
            data = file.read(megabytes * 1_000_000 + 1)
    except OSError as error:
        raise BadInput(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > megabytes * 1_000_000:
        raise BadInput(f"{path}: the file is larger than the limit of {megabytes} MB")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise BadInput(f"{path}: this is a workbook or an archive, not text; save it as plain text (a table as CSV)")
    text = re.sub(r"\r{0,2}\n|\r", "\n", _decode(data, path, western)).replace("\ufeff", "").removesuffix("\x1a")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        reason = f"control character U+{ord(control[0]):04X}; remove it or, if the encoding is at fault, save as UTF-8"
        raise BadInput(f"{path}, line {line}: {reason}")
    return text


def _decode(data: bytes, path: Path, western: bool) -> str:
    encoding = _unicode_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if western and not encoding and not _mostly_utf8(data):
        text = data.decode("cp1252", "replace")
        if not (strange := _NOT_WESTERN.search(text)):
            return text
        line = text.count("\n", 0, strange.start()) + 1
    raise BadInput(f"{path}, line {line}: unknown encoding; save the file as UTF-8")


def _mostly_utf8(data: bytes) -> bool:
    """Whether it is UTF-8 with a stray byte, which a code page would garble. A few bytes can pass by chance."""
    text = data.decode("utf-8", "replace")
    return 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore"))


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes of unmarked UTF-16 betray."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
