"""The way into both kinds of study."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from .._base.errors import refuse
from .._base.parallel import all_cores
from .._model.slope import Slope
from .runner import JOURNAL_MARK, Progress, Runner
from .sweep import StudyResult, sweep

if TYPE_CHECKING:
    from .reliability import ReliabilityResult


def run_study(
    slope: Slope,
    *,
    workers: int | None = 1,
    journal: str | PathLike[str] | None = None,
    progress: Progress | None = None,
) -> "StudyResult | ReliabilityResult":
    """Run the file's `[study]`: a sweep for `vary`, or a reliability study for `random`.

    workers: processes to use, or None for all cores. On Windows and macOS, a script that uses more than one needs
        the `if __name__ == "__main__":` guard.
    journal: a file in which to keep finished cases. After an interruption the same call resumes from it.
    progress: called with the number of cases done and their total.
    """
    study = slope.study
    if study is None or not (study.vary or study.random):
        raise refuse("study", "needs [study.vary] or [study.random]; `slopefibre new study` prints an example.")
    path = None if journal is None else Path(journal)
    if path and path.exists():
        with path.open("rb") as file:
            if not file.read(len(JOURNAL_MARK)) == JOURNAL_MARK.encode():
                raise refuse("journal", f"would write over {path}, which is not a journal. Choose another name.")
    runner = Runner(workers or all_cores(), path, progress)
    if study.vary:
        return sweep(slope, study, runner)
    from .reliability import reliability

    return reliability(slope, study, runner)
