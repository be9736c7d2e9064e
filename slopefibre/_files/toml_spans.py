"""Where each table, key and value stands in a valid TOML text."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass

from .toml_read import KEY, STRING

Path = tuple[str | int, ...]
_BLANK = re.compile(r"(?:\s++|#[^\n]*+)*+")
_HEADER, _ASSIGNED = re.compile(rf"(\[\[?)\s*+({KEY})\s*+\]\]?"), re.compile(rf"({KEY})[ \t]*+=[ \t]*+")
_SCALAR, _STRUCTURE = re.compile(rf"{STRING}|[^,\]}}#\n]*[^,\]}}#\s]"), re.compile(rf"{STRING}|#[^\n]*+|[\[\]{{}}]")


@dataclass(frozen=True)
class Span:
    """A key with its value, an item of a list, or a table's header. The value runs from `value` to `stop`."""

    path: Path
    start: int
    value: int
    stop: int
    header: bool = False


def _parts(key: str) -> Path:
    if re.fullmatch(r"[\w.-]+", key):
        return tuple(key.split("."))
    table, parts = tomllib.loads(f"{key} = 0"), []
    while isinstance(table, dict):
        [(name, table)] = table.items()
        parts.append(name)
    return tuple(parts)


def _past(pattern: re.Pattern[str], text: str, at: int) -> int:
    return found.end() if (found := pattern.match(text, at)) else at


def _value_end(text: str, at: int) -> int:
    depth = 0
    for found in _STRUCTURE.finditer(text, at) if text[at] in "[{" else ():
        depth += (found[0] in "[{") - (found[0] in "]}")
        if not depth:
            return found.end()
    return _past(_SCALAR, text, at)


def statements(text: str) -> Iterator[Span]:
    """Each header and assignment in order. The paths have the numbers of the entries of lists of tables."""
    table: Path = ()
    counts, at = dict[Path, int](), _past(_BLANK, text, 0)
    while at < len(text):
        if header := _HEADER.match(text, at):
            table, names = (), _parts(header[2])
            for index, name in enumerate(names):
                table = (*table, name)
                if header[1] == "[[" and index == len(names) - 1:
                    counts[table] = counts.get(table, -1) + 1
                table = (*table, counts[table]) if table in counts else table
            span = Span(table, at, header.end(), header.end(), header=True)
        else:
            span = _assignment(text, at, table)
        yield span
        at = _past(_BLANK, text, span.stop)


def _assignment(text: str, at: int, table: Path) -> Span:
    if (assigned := _ASSIGNED.match(text, at)) is None:
        raise ValueError(f"no key at {at}")
    return Span((*table, *_parts(assigned[1])), at, assigned.end(), _value_end(text, assigned.end()))


def members(text: str, of: Span) -> Iterator[Span]:
    """The items of a list, or the keys of a table in braces."""
    at, count = _past(_BLANK, text, of.value + 1), 0
    while at < of.stop - 1:
        listed = text[of.value] == "["
        span = Span((*of.path, count), at, at, _value_end(text, at)) if listed else _assignment(text, at, of.path)
        yield span
        at, count = _past(_BLANK, text, span.stop), count + 1
        at = _past(_BLANK, text, at + (text[at] == ","))
