"""Results as CSV."""

from typing import TYPE_CHECKING

from slopefibre._files.output import to_csv

if TYPE_CHECKING:
    from slopefibre._slices.analysis.result import Result
    from slopefibre._studies.reliability import ReliabilityResult
    from slopefibre._studies.sweep import StudyResult


def slices_table(results: list["Result"]) -> bytes:
    solved = [result for result in results if result.slices]
    rows = [
        (result.method, index, *row)
        for result in solved
        for index, row in enumerate(zip(*(column.tolist() for column in result.slices.values()), strict=True), 1)
    ]
    return to_csv(["method", "slice", *(solved[0].slices if solved else ())], rows)


def study_table(result: "StudyResult | ReliabilityResult") -> bytes:
    from slopefibre._studies.sweep import StudyResult

    return _sweep_csv(result) if isinstance(result, StudyResult) else _samples_csv(result)


def _sweep_csv(result: "StudyResult") -> bytes:
    """The lowest F comes last, and only if there is one, so that the other columns keep their places."""
    lowest = ["lowest_factor_of_safety"] * result._has_lowest
    rows = (
        [*case["values"].values(), case[result.quantity], case.get("reason"), " ".join(case.get("warnings", ()))]
        + [case.get(key, case[result.quantity]) for key in lowest]
        for case in result.cases()
    )
    return to_csv([*result.axes, result.quantity, "reason", "warnings", *lowest], rows)


def _samples_csv(result: "ReliabilityResult") -> bytes:
    columns = [column.tolist() for column in (*result.samples.values(), result.values)]
    return to_csv([*result.samples, "factor_of_safety"], zip(*columns, strict=True))
