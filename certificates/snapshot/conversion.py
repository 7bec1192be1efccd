"""From the outcome of a calculation to the results of a snapshot."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from budgets.methods import outcome
from budgets.methods.planning.run_plan import EntryPlan
from certificates.snapshot.base import Figure
from certificates.snapshot.model import Particular
from certificates.snapshot.results import (
    AbsoluteError,
    CertifiedResult,
    Check,
    Contribution,
    LeftOut,
    ResultColumn,
    ResultRow,
    Results,
    ResultTable,
    Stage,
)


def results_of(calculated: outcome.Outcome) -> Results:
    """Nothing is computed or rounded here: the certificate prints what was reviewed."""
    scales = _scales(calculated)
    stages = tuple(
        Stage(
            name=each.name,
            tables=tuple(
                _table(test, scales, _absolute(test, calculated.record, each.name))
                for test in each.tests
                if test.points
            ),
            figures=_figures(each.figures),
            checks=_checks(each.checks),
            verdict=each.verdict,
        )
        for each in calculated.sets
    )
    return Results(
        stages=stages,
        verdict=calculated.verdict,
        statements=calculated.statements,
        marked_statements=calculated.marked_statements,
        not_judged=calculated.not_judged,
        limited=calculated.limited,
        curves=calculated.curves,
        by_accredited_scope=any(
            point.accredited_scope for test in calculated.sets[0].tests for point in test.points
        ),
    )


def _scales(calculated: outcome.Outcome) -> dict[str, str]:
    """For each test that enters the item's record, the name of its scale there."""
    tests = {test.name: test for test in calculated.sets[0].tests}
    return {point.test: _scale(point, tests[point.test]) for point in calculated.record}


def _scale(point: outcome.RecordPoint, test: outcome.TestOutcome) -> str:
    if point.scale is not None:
        return point.scale
    # Stored by release 1: a test with a scale of its own has more to its channels' names.
    own_names = {f"{each.channel} {each.label}".strip() for each in test.points}
    return "" if point.channel in own_names else test.label


def _absolute(
    test: outcome.TestOutcome, record: Iterable[outcome.RecordPoint], stage: outcome.ReadingSet
) -> list[AbsoluteError | None]:
    """For each row of a relative result that enters the item's record."""
    unit = next((column.unit for column in test.columns if column.meaning == "nominal"), "")
    found = {}
    for p in record if test.relative_to else ():
        if (p.test, p.unit) == (test.name, unit):
            left = p.as_left if stage == "as_left" else None
            error = f"{0 - Decimal(left or p.as_found):f}"
            U = p.U if left else p.as_found_U or p.U
            channel = p.channel.removeprefix(p.scale or "").strip()
            key = (channel, p.function, p.range, p.conditions, p.nominal)
            found[key] = AbsoluteError(error=error, U=U, unit=p.unit)
    return [
        found.get((f"{p.channel} {p.label}".strip(), p.function, p.range, p.conditions, p.nominal))
        for p in test.points
    ]


def _table(
    test: outcome.TestOutcome, scales: dict[str, str], absolute: list[AbsoluteError | None]
) -> ResultTable:
    return ResultTable(
        name=test.name,
        title=test.label,
        unit=test.unit,
        kind=test.kind,
        corrects=test.name in scales,
        scale=scales.get(test.name, ""),
        function=test.function or test.points[0].function,
        columns=tuple(
            ResultColumn(label=c.label, unit=c.unit, meaning=c.meaning) for c in test.columns
        ),
        rows=tuple(map(_row, test.points, absolute)),
        figures=_figures(test.figures),
        checks=_checks(test.checks),
        notes=test.notes,
        marked_notes=test.marked_notes,
        statement=test.statement,
        left_out=tuple(LeftOut(source=each.source, reason=each.reason) for each in test.left_out),
        verdict=test.verdict,
        without_uncertainty=test.without_uncertainty,
    )


def _row(point: outcome.PointOutcome, absolute: AbsoluteError | None) -> ResultRow:
    return ResultRow(
        title=point.title,
        channel=point.channel,
        nominal=point.nominal,
        position=point.label,
        cells=point.cells,
        result=_result(point.result) if point.result else None,
        verdict=point.verdict,
        absolute=absolute,
        outside_scope=bool(point.accredited_scope and not point.accredited_scope.line),
    )


def _result(result: outcome.PointResult) -> CertifiedResult:
    answer = result.answer
    contributions = tuple(
        Contribution(
            label=line.source.description or line.name,
            unit=result.input_units.get(line.name, line.source.unit),
            value=line.value,
            distribution=line.source.distribution,
            u=line.u,
            sensitivity=line.sensitivity,
            contribution=line.contribution,
            share=line.share,
            dof=line.dof,
        )
        for line in answer.contributions
    )
    return CertifiedResult(
        value=result.value,
        u=result.u,
        dof=answer.dof,
        k=result.k,
        U=result.U,
        coverage_probability=result.coverage_probability,
        cmc_applied=answer.cmc_applied,
        floor=result.floor,
        lower=result.lower,
        upper=result.upper,
        verdict=result.verdict,
        contributions=contributions,
        document=result.document,
        engine_version=answer.engine_version,
    )


def _figures(figures: Iterable[outcome.Figure]) -> tuple[Figure, ...]:
    return tuple(Figure(label=f.label, text=f.text, unit=f.unit) for f in figures if f.reported)


def _checks(checks: Iterable[outcome.CheckOutcome]) -> tuple[Check, ...]:
    return tuple(
        Check(
            label=check.label,
            text=check.text,
            relation=check.relation,
            bound=check.bound,
            unit=check.unit,
            verdict=check.verdict,
        )
        for check in checks
    )


def entered_texts(
    planned: Iterable[EntryPlan], entered: Mapping[str, str]
) -> tuple[Particular, ...]:
    return tuple(
        Particular(label=entry.label, text=text)
        for entry in planned
        if entry.text and (text := entered.get(entry.name))
    )


def entered_figures(planned: Iterable[EntryPlan], entered: Mapping[str, str]) -> tuple[Figure, ...]:
    """Conditions or parameters as they were entered, or else their defaults."""
    return tuple(
        Figure(label=entry.label, text=text, unit=entry.unit)
        for entry in planned
        if not entry.text and (text := entered.get(entry.name) or entry.default)
    )
