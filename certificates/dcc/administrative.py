"""The administrative data of a DCC: who, what, when, and the certificate's statements."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator

from certificates.dcc.own_statements import curve_statement, limitation_list
from certificates.dcc.quantities import Element, Series, dcc, optional, quantity, text
from certificates.dcc.tables import CONFORMITY
from certificates.snapshot import wording
from certificates.snapshot.accreditation import is_accredited, outside_scope
from certificates.snapshot.model import Design, ItemRange, Party, Snapshot
from equipment.analysis.ranges import Range
from labcal import units
from labcal.units.dsi import dsi_unit, in_base_units

PASSES = ("pass", "conditional_pass")
# PTB's Schematron wants a release written as a letter and up to four numbers.
_RELEASE = re.compile(r"([a-zA-Z] ?)?((?:[0-9]{1,3}\.){0,3}[0-9]{1,3})")


def administrative_data(snapshot: Snapshot) -> Element:
    code = snapshot.design.accreditation_number if is_accredited(snapshot) else ""
    laboratory = dcc(
        "calibrationLaboratory",
        optional("calibrationLaboratoryCode", code),
        _contact("contact", snapshot.laboratory),
    )
    return dcc(
        "administrativeData",
        dcc("dccSoftware", labcal_software(snapshot)),
        _core_data(snapshot),
        dcc("items", _item(snapshot)),
        laboratory,
        dcc("respPersons", *_people(snapshot)),
        _contact("customer", snapshot.customer),
        dcc("statements", *_statements(snapshot), *_conformity(snapshot)),
    )


def labcal_software(snapshot: Snapshot) -> Element:
    found = _RELEASE.search(snapshot.software)
    release = dcc("release", f"v{found[2] if found else 0}")
    version = text("description", f"Version {snapshot.software}")
    return dcc("software", text("name", "LabCal"), release, version)


def unit_statements(written: Iterable[str]) -> Iterator[Element]:
    """A definition of each unit outside D-SI, which is written with a bar before its symbol."""
    for unit in written:
        definition = dcc("nonSIDefinition", _definition(unit[1:]))
        yield dcc("statement", definition, dcc("nonSIUnit", unit))


def _definition(symbol: str) -> str:
    if not (base := in_base_units(symbol)):
        return f"{symbol} has no conversion to SI units."
    factor, zero = units.convert_difference(1.0, symbol, base), units.convert(0.0, symbol, base)
    step = f"1 {symbol} = {factor:.12g} {dsi_unit(base)}"
    return f"A difference of {step}; 0 {symbol} = {zero:.12g} {dsi_unit(base)}" if zero else step


def identifications(serial: str, asset_tag: str) -> Element:
    return dcc(
        "identifications",
        _identification("manufacturer", "Serial number", serial),
        _identification("calibrationLaboratory", "Asset tag", asset_tag),
    )


def _identification(issuer: str, name: str, value: str) -> Element | None:
    if not value.strip():
        return None
    return dcc("identification", dcc("issuer", issuer), dcc("value", value), text("name", name))


def _date(tag: str, day: dt.date | None) -> Element | None:
    return dcc(tag, day.isoformat()) if day else None


def _core_data(snapshot: Snapshot) -> Element:
    work, issue, amendment = snapshot.work, snapshot.issue, snapshot.amendment
    core = dcc(
        "coreData",
        dcc("countryCodeISO3166_1", snapshot.assumed_country or snapshot.design.country),
        dcc("usedLangCodeISO639_1", "en"),
        dcc("mandatoryLangCodeISO639_1", "en"),
        dcc("uniqueIdentifier", snapshot.number),
        optional("identifications", _identification("customer", "Order", work.order)),
        _date("receiptDate", work.received),
        _date("beginPerformanceDate", work.started),
        _date("endPerformanceDate", work.finished),
        dcc("performanceLocation", "customer" if work.on_site else "laboratory"),
        _date("issueDate", issue.signed_at.date() if issue else None),
    )
    if amendment:
        replaced = dcc("replacedUniqueIdentifier", amendment.original)
        core.append(dcc("reportAmendedSubstituted", dcc("typeOfChange", "substituted"), replaced))
    return core


def _item(snapshot: Snapshot) -> Element:
    item = snapshot.item
    firmware = f"Firmware: {item.firmware}" if item.firmware.strip() else ""
    ranges = [_range(row) for row in item.ranges]
    ranges += [f"Model data: {item.model_revision}"] if item.model_revision else []
    figures = [
        ("Range from", item.minimum, "basic_measurementRangeMin", False),
        ("Range to", item.maximum, "basic_measurementRangeMax", False),
        ("Resolution", item.resolution, "basic_measurementRangeScaleInterval", True),
    ]
    quantities = [
        dcc("itemQuantity", *quantity(label, Series([value], item.unit, difference)), ref_type=mark)
        for label, value, mark, difference in figures
        if value and len(item.ranges) < 2
    ]
    return dcc(
        "item",
        text("name", item.description),
        text("description", item.condition, wording.inspection(snapshot.work), firmware, *ranges),
        optional("installedSoftwares", _firmware(item.firmware)),
        optional("manufacturer", text("name", item.manufacturer)),
        optional("model", item.model),
        identifications(item.serial, item.asset_tag),
        optional("itemQuantities", *quantities),
    )


def _range(row: ItemRange) -> str:
    extent = Range(**dict(row)).extent
    resolution = row.resolution and f"resolution {units.with_unit(row.resolution, row.unit)}"
    parts = (row.function, row.name, extent, row.conditions, resolution)
    return f"Range: {', '.join(filter(None, parts))}"


def _firmware(version: str) -> Element | None:
    """Any other kind of version stands in the item's description alone."""
    if not (found := _RELEASE.fullmatch(version.strip())):
        return None
    release = dcc("release", f"{found[1] or 'v'}{found[2]}")
    return dcc("software", text("name", "Firmware"), release, dcc("type", "firmware"))


def _contact(tag: str, party: Party) -> Element:
    # The address is free text, so no line of it can be called the city or the street.
    address = text("further", *(party.address.strip() or "No address was given.").splitlines())
    return dcc(
        tag,
        text("name", party.name),
        optional("eMail", party.email),
        optional("phone", party.phone),
        dcc("location", address),
    )


def _people(snapshot: Snapshot) -> Iterator[Element]:
    if issue := snapshot.issue:
        yield dcc(
            "respPerson",
            dcc("person", text("name", issue.approver)),
            text("description", f"{issue.meaning}, {wording.signing_time(issue)}"),
            optional("role", issue.approver_role),
            dcc("mainSigner", "true"),
        )
    technician = dcc("person", text("name", snapshot.work.technician))
    yield dcc("respPerson", technician, dcc("role", "Carried out the calibration"))


def _statement(
    name: str, *paragraphs: str, ref_type: str = "", data: Element | None = None
) -> Element | None:
    declaration = text("declaration", *paragraphs)
    if declaration is None:
        return None
    return dcc("statement", text("name", name), declaration, data, ref_type=ref_type)


def _statements(snapshot: Snapshot) -> Iterator[Element | None]:
    design, work = snapshot.design, snapshot.work
    yield _statement("Title", snapshot.title)
    if is_accredited(snapshot):
        yield _statement("Accreditation", design.accreditation, ref_type="basic_accreditation")
    outside = outside_scope(snapshot.results)
    yield _statement("Scope of accreditation", *outside, ref_type="labcal_outsideScope")
    yield _statement("No accreditation", wording.not_accredited(snapshot))
    limited = wording.limitations(snapshot.results)
    ranges = optional("data", *map(limitation_list, snapshot.results.limited))
    yield _statement("Limited calibration", *limited, ref_type="labcal_limited", data=ranges)
    yield from map(curve_statement, snapshot.results.curves)
    yield _statement("No uncertainty", wording.no_uncertainty(snapshot))
    yield _traceability(snapshot)
    yield _statement("Country", _about_country(snapshot))
    yield _statement("Scope", design.scope, design.reproduction)
    yield _statement("Place of calibration", wording.place_of_work(snapshot))
    yield _statement("Deviations from the method", *work.deviations)
    yield _statement("Adjustment", work.adjustment)
    yield _statement("Data supplied by others", *work.supplied)
    yield _statement("Remarks", work.remarks)
    yield _statement("Nonconformities allowed for", *snapshot.findings)
    if amendment := snapshot.amendment:
        reason = f"Reason: {amendment.reason}"
        yield _statement("Amendment", wording.replacement(amendment), *amendment.changes, reason)
    if snapshot.agreed_due:
        declaration = text("declaration", "Next calibration, as agreed with the customer")
        due = _date("date", snapshot.agreed_due)
        yield dcc("statement", declaration, due, ref_type="basic_recalibration")
    if issue := snapshot.issue:
        yield _statement("Verification", issue.verification_url, ref_type="labcal_verification")
        yield _statement("Audit trail", issue.audit_head, ref_type="labcal_auditHead")


def _traceability(snapshot: Snapshot) -> Element:
    traced = snapshot.traceability
    claimed = bool(traced and traced.is_established) and not wording.has_no_uncertainty(snapshot)
    return dcc(
        "statement",
        text("name", "Traceability"),
        dcc("traceable", str(claimed).lower()) if traced else None,
        text("declaration", *wording.traceability(snapshot)),
    )


def _about_country(snapshot: Snapshot) -> str:
    if snapshot.design.country != Design().country:
        return ""
    code = "is that of its time zone" if snapshot.assumed_country else "ZZ stands for unknown"
    return f"The laboratory has not stated its country. The country code {code}."


def _conformity(snapshot: Snapshot) -> Iterator[Element]:
    results = snapshot.results
    if results.verdict or results.not_judged:
        findings = [*wording.findings(results), wording.informative(snapshot)]
        # A program would take a pass for that of the whole item.
        verdict = None if results.limited and results.verdict in PASSES else results.verdict
        findings += wording.limitations(results)
        yield dcc(
            "statement",
            text("name", "Conformity"),
            text("declaration", *findings, snapshot.specification, *results.statements),
            dcc("conformity", CONFORMITY[verdict]) if verdict else None,
            ref_type="basic_conformity",
        )
