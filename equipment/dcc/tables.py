"""Turning one table of a DCC into calibration points, with the signs checked."""

from dataclasses import dataclass, replace
from decimal import Decimal

from equipment.analysis.history import MAX_POINTS, Point, ResistancePoint, rounding_of
from equipment.dcc.columns import DccColumn, read_column
from equipment.dcc.xml import Element, content, find_all, ref_types
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import written

ROLES = ("referenceValue", "measuredValue", "measurementError", "nominalValue")


@dataclass(frozen=True, kw_only=True)
class DccTable:
    title: str
    channel: str
    points: tuple[Point, ...] = ()
    resistances: tuple[ResistancePoint, ...] = ()
    notes: tuple[str, ...] = ()


def holders(block: Element) -> list[Element]:
    """The lists in a result or condition that hold quantities, leaving out their metadata."""
    found, waiting = [], find_all(block, "dcc:data")
    while waiting:
        holder = waiting.pop(0)
        waiting[:0] = find_all(holder, "dcc:list")
        if find_all(holder, "dcc:quantity"):
            found.append(holder)
    return found


def read_table(holder: Element, title: str) -> DccTable:
    """Raises a refusal whose message completes the sentence "It was not used: ..."."""
    table = _read_values(holder, title)
    return replace(table, points=_with_keys(holder, table.points))


def _marker(holder: Element, ref_type: str) -> str:
    markers = find_all(holder, "dcc:measurementMetaData/dcc:metaData", ref_type)
    return content(markers[0], "dcc:declaration") if markers else ""


def _with_keys(holder: Element, points: tuple[Point, ...]) -> tuple[Point, ...]:
    """With the function, ranges and conditions that LabCal marks, so that none are mixed."""
    function = _marker(holder, "labcal_function")
    ranges, conditions = (_words(holder, name, len(points)) for name in ("range", "conditions"))
    return tuple(
        replace(point, function=function, range=name, conditions=stated)
        for point, name, stated in zip(points, ranges, conditions, strict=True)
    )


def _words(holder: Element, name: str, count: int) -> list[str]:
    columns = find_all(holder, "dcc:quantity", f"labcal_{name}")
    if not (columns and count):
        return [""] * count
    cells = find_all(columns[0], "dcc:noQuantity/dcc:content")
    if len(cells) != count:
        raise Refusal(f"it has {count} points, but {len(cells)} cells under “{name}”")
    texts = (" ".join((cell.text or "").split()) for cell in cells)
    return ["" if text == "–" else text for text in texts]


def _read_values(holder: Element, title: str) -> DccTable:
    reference, measured, error, nominal = (_quantity(holder, role) for role in ROLES)
    table = DccTable(title=title, channel=_marker(holder, "labcal_channel"))
    if measured is not None and reference is not None:
        return _compared(table, measured, reference, error)
    if measured is not None and nominal is not None:
        return _material_measure(table, measured, nominal)
    if error is not None and measured is not None:
        shown = read_column(measured)
        return _from_errors(table, shown, read_column(error, unit=shown.unit, difference=True))
    if error is not None and reference is not None:
        true = read_column(reference)
        errors = read_column(error, unit=true.unit, difference=True)
        shown = replace(true, values=tuple(a + b for a, b in _pairs(true, errors)))
        return _from_errors(table, shown, errors)
    if error is not None:
        raise Refusal("its errors come with neither measured nor reference values")
    raise Refusal("it has no measured values with their reference values or errors")


def _quantity(holder: Element, role: str) -> Element | None:
    found = [q for q in find_all(holder, "dcc:quantity") if f"basic_{role}" in ref_types(q)]
    if len(found) > 1:
        raise Refusal(f"it has {len(found)} quantities marked basic_{role}")
    return found[0] if found else None


def _pairs(first: DccColumn, second: DccColumn) -> list[tuple[Decimal, Decimal]]:
    if len(first.values) != len(second.values):
        raise Refusal(f"its columns have {len(first.values)} and {len(second.values)} values")
    if len(first.values) > MAX_POINTS:
        raise Refusal(f"it has more than {MAX_POINTS} points")
    return list(zip(first.values, second.values, strict=True))


def _compared(
    table: DccTable, measured: Element, reference: Element, error: Element | None
) -> DccTable:
    shown = read_column(measured)
    if units.convertible(shown.unit, "ohm") and units.convertible(read_column(reference).unit, "K"):
        return _resistances(table, read_column(reference, unit="°C"), shown.into("ohm"))
    true = read_column(reference, unit=shown.unit)
    differences = tuple(a - b for a, b in _pairs(shown, true))
    if error is None:
        return _from_errors(table, shown, replace(shown if shown.U else true, values=differences))
    errors = read_column(error, unit=shown.unit, difference=True)
    if not errors.U:
        errors = replace(errors, U=shown.U, k=shown.k)
    return replace(_from_errors(table, shown, errors), notes=_disagreements(shown, true, errors))


def _material_measure(table: DccTable, measured: Element, nominal: Element) -> DccTable:
    """A weight's measured value is its true one, so the correction is measured minus nominal."""
    marked = read_column(nominal)
    true = read_column(measured, unit=marked.unit)
    if not true.U or units.convertible(true.unit, "K"):
        raise Refusal(
            "with nominal values but no reference values, the measured values could be an "
            "instrument's indications or a weight's true values, whose signs are opposite"
        )
    errors = replace(true, values=tuple(a - b for a, b in _pairs(marked, true)))
    note = (
        "It has nominal values and no reference values, so it was read as a weight's: "
        "correction = measured − nominal."
    )
    return replace(_from_errors(table, marked, errors), notes=(note,))


def _from_errors(table: DccTable, shown: DccColumn, errors: DccColumn) -> DccTable:
    rows = _pairs(shown, errors)
    if not errors.U:
        raise Refusal("it states no uncertainty")
    points = tuple(
        Point(
            reading=reading, correction=0 - error, U=U, k=k, channel=table.channel, unit=shown.unit
        )
        for (reading, error), U, k in zip(rows, errors.U, errors.k, strict=True)
    )
    return replace(table, points=points)


def _resistances(table: DccTable, temperatures: DccColumn, ohms: DccColumn) -> DccTable:
    resistances = tuple(
        ResistancePoint(temperature=temperature, resistance=resistance)
        for temperature, resistance in _pairs(temperatures, ohms)
    )
    if ohms.U:
        rows = zip(resistances, ohms.U, ohms.k, strict=True)
        resistances = tuple(replace(point, U=U, k=k) for point, U, k in rows)
    note = "It gives resistances, which serve for a Callendar-Van Dusen fit but are no corrections."
    return replace(table, resistances=resistances, notes=(note,))


def _disagreements(shown: DccColumn, true: DccColumn, errors: DccColumn) -> tuple[str, ...]:
    """Laboratories do mix up errors and corrections, so compare with measured − reference."""
    rows = [(a, b, error) for (a, b), error in zip(_pairs(shown, true), errors.values, strict=True)]
    odd = [(a, b, error) for a, b, error in rows if abs(a - b - error) > rounding_of(a, b, error)]
    if not odd:
        return ()
    if all(abs(a - b + error) <= rounding_of(a, b, error) for a, b, error in rows):
        raise Refusal("its errors have the sign of corrections (reference − measured)")
    a, b, error = odd[0]
    return (
        f"At {len(odd)} of {len(rows)} points the stated error, which was used, is not measured − "
        f"reference: at {written(a)} it is {written(error)} against {written(a - b)}.",
    )
