"""The U that issued results achieved, against the CMC of the line that covered them."""

from collections.abc import Iterator
from dataclasses import dataclass

from budgets.methods.outcome import AccreditedLine
from budgets.models import AccreditedScope, Run
from budgets.models.result import OUTCOME
from labcal.rounding import round_significant

LATEST_RUNS = 200


@dataclass(frozen=True)
class Achieved:
    """One result. Its figures are in `unit`, and `ratio` is U before the floor over the CMC."""

    run: int
    point: str
    unit: str
    U_before_floor: str
    U_stated: str
    cmc: str
    ratio: float
    raised: bool


@dataclass(frozen=True)
class LineAchieved:
    """`best` and `worst` have the least and the greatest ratio."""

    line: AccreditedLine
    results: int
    raised: int
    best: Achieved | None
    worst: Achieved | None


def achieved_under(edition: AccreditedScope) -> list[LineAchieved]:
    """A line that is the same in other editions has their results too."""
    by_line: dict[AccreditedLine, list[Achieved]] = {line: [] for line in edition.lines}
    for line, result in _latest_results():
        if line in by_line:
            by_line[line].append(result)
    return [
        LineAchieved(
            line,
            results=len(own),
            raised=sum(each.raised for each in own),
            best=min(own, key=lambda each: each.ratio, default=None),
            worst=max(own, key=lambda each: each.ratio, default=None),
        )
        for line, own in by_line.items()
    ]


def _latest_results() -> Iterator[tuple[AccreditedLine, Achieved]]:
    runs = Run.objects.filter(issued_result__isnull=False).order_by("-pk")
    for run, stored in runs.values_list("pk", "issued_result__stored_outcome")[:LATEST_RUNS]:
        tests = (test for each in OUTCOME.validate_python(stored).sets for test in each.tests)
        for unit, point in ((test.unit, point) for test in tests for point in test.points):
            match, result = point.accredited_scope, point.result
            if result and match and match.line:
                own = result.k * result.u
                yield (
                    match.line,
                    Achieved(
                        run=run,
                        point=point.title,
                        unit=unit,
                        U_before_floor=round_significant(own, 3),
                        U_stated=result.U_text,
                        cmc=round_significant(match.cmc, 3),
                        ratio=own / match.cmc,
                        raised=own < match.cmc,
                    ),
                )
