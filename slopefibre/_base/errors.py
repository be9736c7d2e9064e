"""What goes wrong: input that is faulty, input that has no answer, and answers that come with warnings."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Problem:
    """One thing to tell the user about the input. `key` is dotted, and `message` reads on from it."""

    key: str
    message: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = "".join(f"{part}:" for part in (self.file, self.line) if part)
        return " ".join(part for part in (place, self.key, self.message) if part)


class InputError(ValueError):
    """The input cannot be used. `problems` holds every fault found, each with its key and remedy."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NoSolutionError(ArithmeticError):
    """The input is valid but the question has no answer. `best` is the nearest that was reached, if anything."""

    def __init__(self, message: str, best: Any = None) -> None:
        super().__init__(message)
        self.best = best


def refuse(key: str, message: str, file: str | None = None, line: int | None = None) -> InputError:
    """An error with a single problem."""
    return InputError(Problem(key, message, file, line))


def suggestion(word: str, known: Any) -> str:
    """A sentence that offers the nearest of the `known` words, or else lists them."""
    from difflib import get_close_matches

    by_lower = {str(name).lower(): str(name) for name in known}
    close = get_close_matches(word.lower(), by_lower, n=1, cutoff=0.65)
    if close:
        return f"Did you mean {by_lower[close[0]]}?"
    return f"Choose from: {', '.join(list(by_lower.values())[:40])}." if by_lower else "None is defined yet."


def merged_warnings(named: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """Each warning once, led by the names that earned it unless all did."""
    earners: dict[str, list[str]] = {}
    for name, warnings in named:
        for line in dict.fromkeys(warnings):
            earners.setdefault(line, []).append(name)
    return [
        line if len(names) == len(named) else f"({', '.join(dict.fromkeys(names))}) {line}"
        for line, names in earners.items()
    ]
