"""A made-up run that has everything a procedure asks for, to rehearse the procedure on."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from budgets.methods.calculation.run_values import RunValues
from budgets.methods.calculation.scope import PointScope, RunScope
from budgets.methods.facts import ChosenPoint, Earlier, Facts, Item, Property, Reading, Used
from budgets.methods.format.schema import Method, Test
from budgets.methods.format.setup_schema import Role, RunInput
from budgets.methods.outcome import Kept
from budgets.methods.planning.run_plan import entry_plan, plan, point_key, point_of
from equipment.analysis.curves import Curve, CurveUncertainty
from equipment.analysis.history import Certificate, Point, Standard, Study, StudyPoint
from equipment.analysis.range_keys import function_identity
from equipment.analysis.ranges import Range
from equipment.analysis.specification import Tolerance
from labcal import units
from labcal.errors import Refusal
from labcal.rounding import plain

DAY = dt.date(2025, 6, 2)
_CALIBRATED = DAY - dt.timedelta(days=30)
# No two are alike, so that few formulas meet a zero by chance.
_SCATTER = [Decimal(ppm).scaleb(-6) for ppm in (110, 320, -140, 530, 250, -360, 70)]
_MOST_READINGS = 12
_SMALL = Decimal("0.001")


def generated_run(method: Method, ranges: Sequence[Range] = ()) -> Facts:
    """A few points of each test. `ranges` are the item's; otherwise they are made to fit."""
    facts = Facts(
        item=_item(method, ranges),
        day=DAY,
        inspection={line.name: True for line in method.inspection},
        history=(Earlier(_CALIBRATED, "calibration", tuple(_kept(method))),),
    )
    for key in ("conditions", "parameters"):
        run = RunScope(RunValues(method, facts))
        entered = {entry.name: _entered(run, entry) for entry in getattr(method, key)}
        facts = replace(facts, **{key: entered})  # type: ignore[arg-type]
    run = RunScope(RunValues(method, facts))
    facts = replace(facts, points=tuple(p for test in method.tests for p in _points(run, test)))
    # Twice, as what one series is expected to read can depend on another.
    for _ in range(2):
        facts = replace(facts, readings=tuple(_readings(method, facts)))
    for role in (each for each in method.roles if each.name not in run.run_values.idle):
        used = Used(role.name, _standard(RunScope(RunValues(method, facts)), role))
        facts = replace(facts, standards=(*facts.standards, used))
    return facts


def _item(method: Method, ranges: Sequence[Range]) -> Item:
    by_function = any(test.by_function for test in method.tests)
    return Item(
        unit=method.unit,
        minimum="10",
        maximum="100",
        resolution="0.01",
        tolerance=Tolerance(absolute="1"),
        properties=tuple(Property(each.name, "2") for each in method.properties),
        ranges=(tuple(ranges) or tuple(_ranges(method))) if by_function else (),
    )


def _ranges(method: Method) -> Iterator[Range]:
    """One wide range for each function and range that the procedure names."""
    named = [(row.function, row.range, row.unit) for row in method.datasheet]
    named += [
        (test.function, "", test.unit or method.unit)
        for test in method.tests
        if not method.rows_of(test)
    ]
    for function, name, unit in dict.fromkeys(named):
        yield Range(function, name, unit, "-1000000000", "1000000000", "", "0.01", "100 digits")


def _kept(method: Method) -> Iterator[Kept]:
    for each in method.history:
        yield Kept(each.name, float(_SMALL), "" if each.unit == "1" else each.unit or method.unit)


def _entered(run: RunScope, entry: RunInput) -> str:
    asked = entry_plan(run, entry)
    if asked.choices:
        return asked.choices[0]
    bounds = [Decimal(text) for text in (asked.lower, asked.upper) if text]
    if asked.default or bounds:
        return asked.default or plain(sum(bounds, Decimal(0)) / len(bounds))
    if units.convertible(asked.unit, "degC") and units.parse_unit(asked.unit).offset:
        return plain(units.convert(Decimal(20), "degC", asked.unit))
    return "3"


def _points(run: RunScope, test: Test) -> list[ChosenPoint]:
    if rows := run.method.rows_of(test):
        # Formulas are converted for each unit, and figures are worked out for each function.
        alike = defaultdict(list)
        for each in rows:
            alike[function_identity(each.function), each.unit].append(point_of(test.name, each))
        return [point for points in alike.values() for point in points[-2:]]
    found: dict[str, ChosenPoint] = {}
    own = run.tests[test.name].test.points
    for row in own if len(own) < 4 else (own[0], own[len(own) // 2], own[-1]):
        with suppress(Refusal):
            nominal = plain(run.formulas.number(row.value))
            key = point_key(nominal, row.label)
            found[key] = ChosenPoint(test.name, key, nominal, row.label)
    return list(found.values()) or [ChosenPoint(test.name, n, n) for n in ("20", "50")]


def _readings(method: Method, facts: Facts) -> Iterator[Reading]:
    for test in plan(method, facts).tests:
        defined = {s.name: s for t in method.tests if t.name == test.name for s in t.series}
        for turn, point in enumerate(test.points):
            for column, series in enumerate(test.series):
                words = defined[series.name].passing_words or series.choices
                about = Decimal(point.expected.get(series.name) or point.nominal)
                for index in range(min(max(series.count, 2), _MOST_READINGS)):
                    scatter = _SCATTER[(turn + 3 * column + index) % len(_SCATTER)]
                    value = words[0] if words else plain(about + (about or 1) * scatter)
                    yield Reading(test.name, point.key, series.name, index, value)


def _standard(run: RunScope, role: Role) -> Standard:
    """It is certified at just the values where the tests look it up."""
    unit = run.run_values.unit_of(role.unit)
    places = (place for test in run.tests.values() for place in test.points)
    points = tuple(dict.fromkeys(point for place in places for point in _certified(place, role)))
    certificate = Certificate(number="1", date=_CALIBRATED, unit=unit, points=points)
    if role.signal_unit:
        certificate = replace(certificate, points=(), curves=(_curve(unit, role.signal_unit),))
    study = (StudyPoint(value=_SMALL),)
    return Standard(
        tag=role.name,
        unit=unit,
        resolution=_SMALL,
        certificates=(certificate,),
        margin=Decimal(10**9),
        drift_method="declared",
        declared_drift=_SMALL,
        studies=tuple(
            Study(name=n, date=_CALIBRATED, unit=unit, points=study) for n in role.studies
        ),
        discrete=role.use == "sum",
        ranges=(Range(unit=unit, specification="1 ppm of reading"),) if role.use == "sum" else (),
    )


def _curve(unit: str, signal_unit: str) -> Curve:
    return Curve(
        kind="polynomial",
        unit=unit,
        signal_unit=signal_unit,
        coefficients={"c0": Decimal(0), "c1": Decimal(1)},
        low=Decimal(-(10**6)),
        high=Decimal(10**6),
        uncertainties=(CurveUncertainty(U=_SMALL),),
    )


def _certified(place: PointScope, role: Role) -> Iterator[Point]:
    for lookup in place.test.standards:
        if lookup.role == role.name:
            value = place.nominal
            with suppress(Refusal):
                value = place.formulas.number(lookup.at)
            if value or role.use != "sum":
                yield Point(
                    reading=Decimal(plain(value)),
                    correction=Decimal(0),
                    U=_SMALL,
                    unit=place.unit if place.test.by_function and not role.unit else "",
                    function=place.function,
                    conditions=place.point.conditions,
                )
