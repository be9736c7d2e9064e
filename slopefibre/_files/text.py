"""The one place where input files become bytes, and bytes become text."""

import codecs
import re
import stat
from pathlib import Path

from slopefibre._base import limits
from slopefibre._base.errors import refuse

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ORDERS = tuple(
    ("\ufeff".encode(codec), codec) for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
)
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise refuse("", "is a folder. Name a file.", str(path))
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise refuse("", "does not exist. Check the name and the folder.", str(path)) from None
    except (OSError, ValueError) as error:
        raise refuse("", f"cannot be read: {getattr(error, 'strerror', None) or error}.", str(path)) from None
    if len(data) > limit:
        raise refuse("", f"is larger than the limit of {limit // 10**6} MB. Thin it out.", str(path))
    return data


def is_within(path: Path, folder: Path) -> bool:
    """Whether it is, once every link has been followed."""
    try:
        return path.resolve().is_relative_to(folder.resolve())
    except (OSError, ValueError, RuntimeError):
        return False


def encode_like(text: str, original: bytes) -> bytes:
    """With the encoding, mark and line ends of the file that it came from, as far as they can hold it."""
    mark, codec = next(
        ((m, c) for m, c in _ORDERS if original.startswith(m)), (b"", _unmarked_utf16(original) or "utf-8")
    )
    try:
        before = original.decode(codec)
    except UnicodeDecodeError:
        before = original.decode(codec := _code_page(original), errors="replace")
    text = text.replace("\n", "\r\n") if 2 * before.count("\r\n") > before.count("\n") else text
    try:
        return mark + text.encode(codec)
    except UnicodeEncodeError:
        return text.encode(errors="replace")


def decode(data: bytes, name: str) -> tuple[str, str | None]:
    """The text with "\\n" line ends, and a note if its code page had to be guessed. Numbers read alike in all."""
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    note = None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise refuse("", f"is damaged {encoding.upper()} text. Save it again as UTF-8.", name) from None
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        note = f"{name} is not UTF-8, and was read as {encoding}. If its names look wrong, save it as UTF-8."
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if "\x00" in text:
        raise refuse("", "is not a text file. Save it as plain text.", name)
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text, note


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    for offset, codec in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4 and start[1 - offset :: 2].count(0) < len(start) / 20:
            return codec
    return None


def _code_page(data: bytes) -> str:
    """Western text has its accented letters singly or in pairs. Anything else is left to statistics."""
    if not re.search(rb"[\x80-\xff]{3}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    sample = b" ".join(re.findall(rb"[^\n]{0,200}[\x80-\xff][^\n]{0,200}", data[:100_000]))
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
