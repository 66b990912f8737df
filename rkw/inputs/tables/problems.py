"""What is wrong with a file. Readers gather every problem before they refuse it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from rkw.errors import InputError

_MOST_SHOWN = 30


@dataclass(frozen=True)
class Problem:
    """An error, which stops the analysis, or a warning, which does not."""

    file: str
    row: int | None
    """The line of a text file or the row of a sheet, from 1; None for the file as a whole."""
    message: str
    warning: bool = False

    def __str__(self) -> str:
        place = self.file if self.row is None else f"{self.file}, row {self.row}"
        return f"{place}: {self.message}" if place else self.message


class FileProblems(InputError):
    """One or more errors in the input files. `problems` holds them all."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        count = len(self.problems)
        if count == 1:
            return str(self.problems[0])
        lines = [f"{count:,} problems:", *map(str, self.problems[:_MOST_SHOWN])]
        if count > _MOST_SHOWN:
            lines.append(f"and {count - _MOST_SHOWN:,} more, which `rkw check` lists")
        return "\n  ".join(lines)


def refuse(file: str, message: str, row: int | None = None) -> FileProblems:
    """The exception for a file that cannot be read at all."""
    return FileProblems(Problem(file, row, message))


def some(names: Sequence[str], most: int = 8) -> str:
    """Names for a message, cut short if they are many.

    >>> some(["A", "B", "C"], most=2)
    'A, B and 1 more'
    """
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def in_order(problems: Iterable[Problem]) -> list[Problem]:
    """Problems by file and row, each once."""
    return sorted(dict.fromkeys(problems), key=lambda problem: (problem.file, problem.row or 0))


@contextmanager
def gathering(problems: list[Problem] | None = None) -> Iterator[list[Problem]]:
    """A list to add problems to. Its errors are raised together when the block ends.

    Given a caller's list, the problems go there instead, and the caller decides.
    """
    found: list[Problem] = [] if problems is None else problems
    yield found
    errors = [problem for problem in found if not problem.warning]
    if errors and problems is None:
        raise FileProblems(*in_order(errors))


@contextmanager
def collecting(problems: list[Problem], warning: bool = False) -> Iterator[None]:
    """Turn a refusal into problems, so that the other checks still run."""
    try:
        yield
    except FileProblems as error:
        problems += error.problems
    except InputError as error:
        problems.append(Problem("", None, str(error), warning))
