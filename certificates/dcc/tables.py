"""The rows of one channel of a table as a DCC list, marked with the good-practice refTypes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from certificates.dcc.quantities import Element, Series, dcc, optional, quantity, single, text
from certificates.snapshot.accreditation import MARK, OUTSIDE
from certificates.snapshot.base import Figure, Verdict
from certificates.snapshot.results import Check, Meaning, ResultColumn, ResultRow, ResultTable
from equipment.analysis.history import rounding_of
from labcal.numbers import compact

CONFORMITY: dict[Verdict, str] = {
    "pass": "pass",
    "conditional_pass": "conditionalPass",
    "conditional_fail": "conditionalFail",
    "fail": "fail",
    "undecided": "noPass",
}
# These columns travel with the result, as its uncertainty and its conformity.
_WITH_THE_RESULT = ("channel", "U", "k", "tolerance", "lower", "upper", "verdict")
_DIFFERENCE: dict[Meaning | None, bool] = {
    "nominal": False,
    "reference": False,
    "indication": False,
    "value": False,
    "error": True,
    "correction": True,
}
_DEFINITIONS: dict[Meaning | None, str] = {
    "nominal": "The nominal value or setting.",
    "reference": "The reference value.",
    "indication": "What the item indicated.",
    "value": "The value that was measured.",
    "error": "Indication or setting − reference value: positive if the item indicates too much.",
    "correction": "Reference value − indication: add it to the indication.",
}


def channel_of(table: ResultTable, row: ResultRow) -> str:
    """Corrections hold for one scale, channel and position, and must never be mixed."""
    names = (table.scale, row.channel, row.position) if table.corrects else (row.channel,)
    return " ".join(filter(None, names))


def table_list(table: ResultTable, rows: Sequence[ResultRow]) -> Element:
    channel = channel_of(table, rows[0])
    marker = dcc("metaData", text("declaration", channel), ref_type="labcal_channel")
    function = dcc("metaData", text("declaration", table.function), ref_type="labcal_function")
    return dcc(
        "list",
        *_quantities(table, rows),
        optional(
            "measurementMetaData",
            marker if channel else None,
            function if table.function else None,
            _outside_scope(rows),
            None if table.kind else _conformity(table, rows),
        ),
        ref_type="gp_table1",
    )


def _outside_scope(rows: Sequence[ResultRow]) -> Element | None:
    """In words, and for programs with one value for each row: false where it is not covered."""
    if not (titles := [row.title for row in rows if row.outside_scope]):
        return None
    return dcc(
        "metaData",
        text("declaration", f"{MARK} {OUTSIDE}: {'; '.join(titles)}."),
        dcc("validXMLList", " ".join(str(not row.outside_scope).lower() for row in rows)),
        ref_type="labcal_outsideScope",
    )


def check_metadata(check: Check) -> Element:
    bound = Figure(label=f"Required: {check.relation}", text=check.bound, unit=check.unit)
    return dcc(
        "metaData",
        text("declaration", check.label),
        dcc("conformity", CONFORMITY[check.verdict]),
        dcc(
            "data",
            single(Figure(label=check.label, text=check.text, unit=check.unit)),
            single(bound),
        ),
        ref_type="labcal_check",
    )


def _quantities(table: ResultTable, rows: Sequence[ResultRow]) -> Iterator[Element]:
    ref_types = _ref_types(table)
    for index, column in enumerate(table.columns):
        cells = [row.cells[index] for row in rows]
        # Of two columns with one meaning, a reader can use only one.
        ref_type = ref_types.pop(column.meaning, "")
        if column.meaning in ("position", "function", "range", "conditions", "choice"):
            words = dcc("noQuantity", *(dcc("content", cell or "–") for cell in cells))
            ref_type = f"labcal_{column.meaning}"
            yield dcc("quantity", text("name", column.label), words, ref_type=ref_type)
        elif column.meaning == table.kind:
            yield from _result(table, rows, column, ref_type)
        elif column.meaning not in _WITH_THE_RESULT:
            series = Series(cells, column.unit, _DIFFERENCE.get(column.meaning))
            yield quantity(column.label, series, ref_type, _definition(table, index))


def _ref_types(table: ResultTable) -> dict[Meaning, str]:
    """Only a table of corrections gets the marks by which a reader takes it for one."""
    if not table.corrects:
        return {"nominal": "basic_nominalValue"}
    marks: dict[Meaning, str] = {
        "error": "basic_measurementError",
        "correction": "labcal_correction",
        "value" if table.kind == "value" else "reference": "basic_referenceValue",
    }
    if table.is_relative:
        marks |= {"error": "labcal_relativeError", "correction": "labcal_relativeCorrection"}
    # A nominal and a measured value without a reference value would be taken for a weight's.
    if table.column("reference"):
        marks["nominal"] = "basic_nominalValue"
    return marks | {_indicating(table): "basic_measuredValue"}


def _indicating(table: ResultTable) -> Meaning:
    """An item without a display, such as a pipette, indicates what it is set to."""
    return "indication" if table.column("indication") and table.kind != "value" else "nominal"


def _result(
    table: ResultTable, rows: Sequence[ResultRow], column: ResultColumn, ref_type: str
) -> Iterator[Element]:
    series = Series(
        values=[table.cell(row, table.kind) for row in rows],
        unit=column.unit,
        difference=_DIFFERENCE[table.kind],
        U=[table.cell(row, "U") for row in rows],
        k=[table.cell(row, "k") for row in rows],
        probability=[compact(r.result.coverage_probability, 4) if r.result else "" for r in rows],
    )
    result = quantity(column.label, series, ref_type, _DEFINITIONS.get(table.kind, ""))
    if (conformity := _conformity(table, rows)) is not None:
        result.append(dcc("measurementMetaData", conformity))
    yield result
    if table.is_relative:
        absolute = [row.absolute for row in rows if row.absolute]
        values, U = [each.error for each in absolute], [each.U for each in absolute]
        errors = replace(series, values=values, U=U, unit=absolute[0].unit)
        yield quantity(_error_name(table), errors, "basic_measurementError", _DEFINITIONS["error"])
    elif table.corrects and table.kind != "error":
        errors = replace(series, values=[_error(table, row) for row in rows], difference=True)
        yield quantity(_error_name(table), errors, "basic_measurementError", _DEFINITIONS["error"])


def _error_name(table: ResultTable) -> str:
    if table.kind != "value":
        return "Error (indication − reference)"
    return f"Error of indication ({_difference(table, 'nominal', 'value')})"


def _difference(table: ResultTable, *meanings: Meaning) -> str:
    return " − ".join(c.label.lower() if (c := table.column(m)) else m for m in meanings)


def _definition(table: ResultTable, index: int) -> str:
    """A procedure's own figure may be the error with the other sign, as a pipette's is."""
    column = table.columns[index]
    if column.meaning != "other":
        return _DEFINITIONS.get(column.meaning, "")
    if not (table.corrects and table.kind == "value" and column.unit == table.unit):
        return ""
    pairs = [
        (Decimal(row.cells[index]), Decimal(error))
        for row in table.rows
        if row.cells[index] and (error := _error(table, row))
    ]
    opposite = all(abs(own + error) <= rounding_of(own, error) for own, error in pairs)
    if opposite and any(own * error < 0 for own, error in pairs):
        difference = _difference(table, "value", "nominal").capitalize()
        return f"{difference}. The error of indication has the opposite sign."
    return ""


def _error(table: ResultTable, row: ResultRow) -> str:
    result = table.cell(row, table.kind)
    start = "0" if table.kind == "correction" else table.cell(row, _indicating(table))
    return str(Decimal(start) - Decimal(result)) if start and result else ""


def _conformity(table: ResultTable, rows: Sequence[ResultRow]) -> Element | None:
    verdicts = [CONFORMITY[row.verdict] for row in rows if row.verdict]
    if not verdicts:
        return None
    # A list must have a verdict for each row, and the schema has no word for "not judged".
    judged = [f"{row.title}: {CONFORMITY[row.verdict]}" for row in rows if row.verdict]
    complete = len(verdicts) == len(rows)
    lower = [row.result.lower if row.result else None for row in rows]
    upper = [row.result.upper if row.result else None for row in rows]
    return dcc(
        "metaData",
        text("declaration", table.statement, *([] if complete else judged)),
        dcc("conformityXMLList", " ".join(verdicts)) if complete else None,
        optional("data", _limits(table, "Lower", lower), _limits(table, "Upper", upper)),
        ref_type="basic_conformity",
    )


def _limits(table: ResultTable, side: str, limits: list[float | None]) -> Element | None:
    if all(limit is None for limit in limits):
        return None
    values = ["" if limit is None else f"{limit:.12g}" for limit in limits]
    series = Series(values, table.unit, _DIFFERENCE.get(table.kind))
    limited = table.column(table.kind)
    definition = f"A limit of “{limited.label}”, with its sign." if limited else ""
    return quantity(f"{side} tolerance limit", series, f"basic_toleranceLimit{side}", definition)
