"""Figures so far, from the saved readings and from what is still being typed."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from budgets.methods import plan, previews
from budgets.methods.calculation.passing import Passing
from budgets.methods.calculation.provisional import ProvisionalResult
from budgets.methods.cells import Cell, CellValue
from budgets.methods.format.choices import chosen
from budgets.methods.outcome import ReadingSet
from budgets.models import Reading, Run
from budgets.readings.outliers import outliers_among
from budgets.runs.addresses import choices_at, owner_of, require_cell
from budgets.runs.current_readings import counting
from budgets.runs.inputs import Inputs
from labcal.errors import Refusal
from labcal.numbers import decimal_text, true_minus
from labcal.units import with_unit
from labcal.web.badges import badge


@dataclass(frozen=True)
class AtPoint:
    test: str
    point: str
    channel: str
    figures: ProvisionalResult


@dataclass(frozen=True)
class SoFar:
    points: list[AtPoint]
    outliers: dict[Cell, str]


def so_far(
    inputs: Inputs,
    reading_set: ReadingSet = "as_found",
    typed: Sequence[CellValue] = (),
    only: Collection[tuple[str, str]] | None = None,
) -> SoFar:
    """`only` names tests and points; `typed` is laid over the saved readings, and not stored."""
    readings = counting([*inputs.rows, *_as_rows(inputs.run, typed)])
    facts = inputs.facts_with(readings)
    planned = plan(inputs.method, facts)

    def wanted(test: str, point: str) -> bool:
        return only is None or (test, point) in only

    found = previews(inputs.method, facts, reading_set, only)
    points = [AtPoint(*place, figures) for place, figures in found]
    shown = (row for row in readings if row.set == reading_set and wanted(row.test, row.point))
    return SoFar(points, outliers_among(shown, planned))


def _as_rows(run: Run, typed: Sequence[CellValue]) -> Iterator[Reading]:
    for entry in typed:
        # Half a number, or another item's cell, just has no part in the figures.
        with suppress(Refusal):
            require_cell(run, entry.cell)
            words = choices_at(run, entry.cell)
            read = partial(chosen, choices=words) if words else decimal_text
            yield Reading(
                run_id=owner_of(run, entry.cell),
                **vars(entry.cell),
                value="" if entry.excluded else read(entry.value),
                excluded=entry.excluded,
            )


def shown_at(run: Run, point: AtPoint) -> dict[str, object]:
    figures = point.figures
    # Once a run is submitted its results are on its own page, and none are provisional.
    provisional = run.is_open and any(series.n for series in figures.series)
    return {
        "run": run.pk,
        "test": point.test,
        "point": point.point,
        "channel": point.channel,
        "series": [vars(each) | {"mean": true_minus(each.mean)} for each in figures.series],
        "lines": list(_lines(figures)) if provisional else [],
        "line": _in_datasheet(figures, is_open=run.is_open, provisional=provisional),
        "badge": badge(figures.verdict) if provisional and figures.verdict else "",
        "problem": figures.problem if provisional else "",
        "waiting": figures.waiting if provisional else "",
    }


def _lines(figures: ProvisionalResult) -> Iterator[dict[str, object]]:
    for figure in figures.figures:
        yield _line(figure.label, figure.text, figure.unit, main=False)
    if result := figures.result:
        yield _line(figures.result_label, result.value_text, figures.unit)
        yield _line("U", result.U_text, figures.unit)
    yield from _failed(figures)


def _failed(figures: ProvisionalResult) -> Iterator[dict[str, object]]:
    for check in figures.checks:
        if check.verdict == "fail":
            bound = f"{check.relation} {check.bound}".strip()
            yield _line(f"{check.label} must be", bound, check.unit)


def _in_datasheet(
    figures: ProvisionalResult, *, is_open: bool, provisional: bool
) -> dict[str, object]:
    """The columns of a point's line. Its limits are known before any reading."""
    result = figures.result if provisional else None
    return {
        "passes": _passing_text(figures.passing) if is_open and figures.passing else "",
        "result": with_unit(true_minus(result.value_text), figures.unit) if result else "",
        "U": with_unit(result.U_text, figures.unit) if result else "",
        "failed": [f"{f['label']} {f['text']}." for f in _failed(figures)] if provisional else [],
    }


def _passing_text(passing: Passing) -> str:
    low, high = true_minus(passing.lower), true_minus(passing.upper)
    if not (low or high):
        return "None can pass"
    ends = f"{low} to {high}" if low and high else f"≥ {low}" if low else f"≤ {high}"
    return with_unit(ends, passing.unit)


def _line(label: str, text: str, unit: str, *, main: bool = True) -> dict[str, object]:
    return {"label": label, "text": with_unit(true_minus(text), unit), "main": main}
