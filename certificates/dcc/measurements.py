"""The measurement results of a DCC: method, standards, conditions, and one result for each test."""

import re
from collections.abc import Iterator, Sequence

from certificates.dcc.administrative import identifications, labcal_software
from certificates.dcc.quantities import Element, dcc, optional, single, text
from certificates.dcc.tables import channel_of, check_metadata, table_list
from certificates.snapshot import wording
from certificates.snapshot.base import Figure
from certificates.snapshot.model import Snapshot, Standard
from certificates.snapshot.results import Check, ResultRow, ResultTable
from labcal.sentences import worded

Part = tuple[ResultTable, list[ResultRow]]

_SURROUNDINGS = r"(room|ambient|air|lab|laboratory)"
_CONDITION_TYPES = {
    rf"{_SURROUNDINGS} temperature": "basic_temperature",
    rf"({_SURROUNDINGS} )?(relative )?humidity": "basic_humidityRelative",
    # PTB's examples have no name for it.
    rf"({_SURROUNDINGS}|atmospheric|barometric) pressure": "labcal_airPressure",
    r"immersion depth": "gp_immersionDepth",
}


def measurement_results(snapshot: Snapshot) -> Element:
    return dcc(
        "measurementResults",
        optional("measuringEquipments", *map(_standard, snapshot.standards)),
        *_tests(snapshot),
        _across_tests(snapshot),
    )


def _circumstances(
    snapshot: Snapshot, as_found: Element | None = None, *, evaluated: bool = True
) -> Iterator[Element]:
    """PTB's Schematron wants them under each result, though they are the same for all."""
    work = snapshot.work
    conditions = [_condition(figure) for figure in (*work.conditions, *work.parameters)]
    conditions += [_in_words(each.label, each.text) for each in work.particulars]
    if not work.conditions:
        conditions.insert(0, _in_words("Ambient conditions", "None were recorded."))
    yield dcc("usedMethods", *_methods(snapshot, evaluated and any(snapshot.results.budgets())))
    yield dcc("usedSoftware", labcal_software(snapshot))
    yield dcc("influenceConditions", *conditions, as_found)


def _methods(snapshot: Snapshot, evaluated: bool) -> Iterator[Element]:
    method = snapshot.method
    yield dcc(
        "usedMethod",
        text("name", method.title),
        text("description", method.summary),
        optional("reference", method.reference),
    )
    if not evaluated:
        return
    yield dcc(
        "usedMethod",
        text("name", "Expanded uncertainty"),
        text("description", worded(wording.UNCERTAINTY)),
        dcc("norm", "JCGM 100:2008"),
        ref_type="basic_uncertainty",
    )


def _standard(standard: Standard) -> Element:
    details = {
        "Role": standard.role,
        "Calibrated by": standard.calibrated_by,
        "Calibrated on": standard.calibrated,
        "Valid until": standard.valid_until,
    }
    certificate = dcc(
        "certificate",
        text("referral", "Calibration certificate"),
        dcc("referralID", standard.certificate),
        # PTB's convention for a certificate that has no hash.
        dcc("procedure", "SHA256" if standard.certificate_sha256 else "analogue"),
        dcc("value", standard.certificate_sha256 or "analogue"),
    )
    return dcc(
        "measuringEquipment",
        text("name", standard.description),
        text("description", *(f"{name}: {value}" for name, value in details.items() if value)),
        certificate if standard.certificate.strip() else None,
        identifications(standard.serial, standard.asset_tag),
        ref_type="basic_standardUsed" if standard.certificate else "",
    )


def _condition(figure: Figure) -> Element:
    label = figure.label.casefold()
    mark = next((mark for name, mark in _CONDITION_TYPES.items() if re.fullmatch(name, label)), "")
    data = dcc("data", single(figure))
    return dcc("influenceCondition", text("name", figure.label), data, ref_type=mark)


def _in_words(name: str, words: str) -> Element:
    data = dcc("data", dcc("quantity", text("noQuantity", words)))
    return dcc("influenceCondition", text("name", name), data)


def _tests(snapshot: Snapshot) -> Iterator[Element]:
    results = snapshot.results
    # The tables of a datasheet share the name of their test.
    names = dict.fromkeys((t.name, t.title) for stage in results.stages for t in stage.tables)
    for name in names:
        yield _test(
            snapshot,
            [
                (results.stage_title(stage), table)
                for stage in results.stages
                for table in stage.tables
                if (table.name, table.title) == name
            ],
        )


def _test(snapshot: Snapshot, stages: list[tuple[str, ResultTable]]) -> Element:
    """Results are of the item as it was left; those before an adjustment are their condition."""
    parts = [
        (channel, (table, rows))
        for _, table in stages
        for channel, rows in _by_channel(table).items()
    ]
    latest = dict(parts)
    replaced = [part for channel, part in parts if latest[channel] is not part]
    _, last = stages[-1]
    return dcc(
        "measurementResult",
        text("name", last.title),
        text("description", *last.notes),
        *_circumstances(
            snapshot, _before_adjustment(replaced), evaluated=not last.without_uncertainty
        ),
        dcc(
            "results",
            *(_result(*part) for part in latest.values()),
            *(_summary(stage, table.figures, table.checks) for stage, table in stages),
        ),
    )


def _by_channel(table: ResultTable) -> dict[str, list[ResultRow]]:
    channels: dict[str, list[ResultRow]] = {}
    for row in table.rows:
        channels.setdefault(channel_of(table, row), []).append(row)
    return channels


def _result(table: ResultTable, rows: list[ResultRow]) -> Element:
    name = ", ".join(dict.fromkeys(filter(None, [table.title, channel_of(table, rows[0])])))
    return dcc("result", text("name", name), dcc("data", table_list(table, rows)))


def _before_adjustment(parts: list[Part]) -> Element | None:
    if not parts:
        return None
    return dcc(
        "influenceCondition",
        text("name", "As found"),
        dcc("status", "beforeAdjustment"),
        dcc("data", *(table_list(*part) for part in parts)),
        ref_type="basic_adjustment",
    )


def _across_tests(snapshot: Snapshot) -> Element | None:
    results = snapshot.results
    summaries = optional(
        "results",
        *(
            _summary(results.stage_title(each), each.figures, each.checks)
            for each in results.stages
        ),
    )
    if summaries is None:
        return None
    return dcc("measurementResult", text("name", "All tests"), *_circumstances(snapshot), summaries)


def _summary(stage: str, figures: Sequence[Figure], checks: Sequence[Check]) -> Element | None:
    # A list needs a quantity, so checks alone bring their own figures.
    shown = figures or [Figure(label=c.label, text=c.text, unit=c.unit) for c in checks]
    if not shown:
        return None
    metadata = optional("measurementMetaData", *map(check_metadata, checks))
    return dcc(
        "result",
        text("name", ", ".join(filter(None, ["Summary", stage.lower()]))),
        dcc("data", dcc("list", *map(single, shown), metadata)),
    )
