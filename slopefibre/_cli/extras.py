"""What `run`, `veneer` and `footing` share beyond their own result: load cases, earthquakes and the report."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._base.errors import merged_warnings, refuse, suggestion
from .session import Session, number, table

if TYPE_CHECKING:
    from .._model.slope import Slope
    from .._study.load_cases import CaseResult

Case = Annotated[str | None, typer.Option(metavar="NAME", help="Analyse this load case alone, in full.")]
Yield = Annotated[
    bool, typer.Option("--yield", help="Find the yield acceleration, and displacements for [earthquake].")
]


def in_case(session: Session, slope: "Slope", name: str | None) -> "Slope":
    if name is None:
        return slope
    if name not in slope.cases:
        raise refuse("--case", f'cannot be "{name}". {suggestion(name, slope.cases)}')
    session.heading["case"] = name
    title = f"{slope.title}: {name}" if slope.title else name
    return slope._in_case(name).replace(
        {"title": title[:2000], "cases": {name: {"required": slope.cases[name].required}}}
    )


class Extras:
    """The results with their yield accelerations if asked for, the displacements, and the load cases."""

    def __init__(
        self, session: Session, slope: "Slope", kind: str, results: list[Any], find_yield: bool = False
    ) -> None:
        self.slope, self.results, self.cases = slope, results, list["CaseResult"]()
        if find_yield:
            from .._analysis.critical import unsuited
            from .._study.yielding import with_yield

            self.results = [
                r if kind == "slope" and unsuited(slope.analysis, r.method) else with_yield(r, kind) for r in results
            ]
        if slope.cases:
            from .._study.load_cases import cases_checked

            self.cases = cases_checked(slope, kind)
        session.warn(
            merged_warnings([(r.method, r.warnings) for r in self.results] + [(c.name, c.warnings) for c in self.cases])
        )
        session.warn(slip.warning for result in self.results for slip in self.slips(result) if slip.warning)
        if slope.earthquake and not find_yield and kind != "footing":
            session.warn(["[earthquake] is used only with --yield."])
        session.report(self.results, self.cases)

    def slips(self, result: Any) -> list[Any]:
        if not (self.slope.earthquake and getattr(result, "yield_acceleration", None)):
            return []
        from .._seismic.displacement import displacements

        return displacements(self.slope.earthquake, result.yield_acceleration)

    def entry(self, result: Any) -> dict[str, Any]:
        """One result's JSON."""
        slips = {"displacements": self.slips(result), "unreinforced_displacements": self.slips(result.unreinforced)}
        return result.to_dict() | {key: [asdict(slip) for slip in found] for key, found in slips.items() if found}

    def verdict(self) -> dict[str, Any]:
        cases = [case.to_dict() for case in self.cases]
        return {"cases": cases, "passes": all(case.passes for case in self.cases)} if cases else {}

    def text(self) -> Iterator[str]:
        for result in self.results:
            if (ky := getattr(result, "yield_acceleration", None)) is not None:
                bare = (
                    f" ({number(result.unreinforced.yield_acceleration)} without fibres)" if result.unreinforced else ""
                )
                yield from ("", f"yield acceleration by {result.method}: {ky:.3f} g{bare}")
            without = {slip.model: f"{slip.centimetres:.1f}" for slip in self.slips(result.unreinforced)}
            rows = [
                [
                    s.model,
                    f"{s.centimetres:.1f}",
                    f"{s.low:.1f} to {s.high:.1f}",
                    "" if s.negligible is None else f"{s.negligible:.2f}",
                    without.get(s.model, ""),
                ]
                for s in self.slips(result)
            ]
            header = ["displacement", "cm", "range", "P(negligible)", "without fibres" * bool(without)]
            yield from (f"  {line}" for line in table(header, rows)) if rows else ()
        if self.cases:
            rows = [
                [c.name, c.method, number(c.achieved), f"{c.required:g}", "pass" if c.passes else "FAIL"]
                for c in self.cases
            ]
            yield from ("", *table(["case", "method", "achieved", "required", "verdict"], rows, left=2))
