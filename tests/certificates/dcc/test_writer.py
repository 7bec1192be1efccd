from decimal import Decimal

import pytest
from lxml import etree

from budgets.methods import calculate
from budgets.methods.facts import Agreement
from budgets.methods.samples import sample, sample_keys
from certificates.dcc.quantities import NAMESPACES
from certificates.dcc.writer import write_dcc
from certificates.snapshot.model import Party
from equipment.analysis.ranges import RangeKey
from equipment.standards.dcc_results import read_dcc
from labcal import units
from labcal.errors import Refusal
from tests.certificates.checks import assert_valid_dcc, schematron_errors
from tests.support.snapshots import ISSUE, crowded, issued, recalculated


def found(snapshot, path):
    return etree.fromstring(write_dcc(snapshot)).xpath(path, namespaces=NAMESPACES)


def figures(snapshot, ref_type, name):
    path = f"//dcc:quantity[@refType='{ref_type}']/si:*//si:*[starts-with(local-name(), '{name}')]"
    return [each.text for each in found(snapshot, path)]


@pytest.mark.parametrize("key", sample_keys())
def test_the_dcc_of_every_procedure_is_valid(key):
    assert_valid_dcc(write_dcc(issued(key, design={"country": "DE"})))


def test_a_dcc_with_every_optional_part_is_valid():
    assert_valid_dcc(write_dcc(crowded()))


@pytest.mark.parametrize(
    "agreement", [Agreement(states_conformity=False), Agreement(upper="0.2", rule="four_state")]
)
def test_a_dcc_with_few_parts_and_awkward_text_is_valid(agreement):
    snapshot = recalculated("digital-thermometer", agreement=agreement).issued(ISSUE)
    item = snapshot.item.model_copy(update={"manufacturer": " ", "model": "", "serial": "\x0b"})
    customer = Party(name=" <A & B>\x07 ]]> ")
    snapshot = snapshot.model_copy(update={"item": item, "customer": customer, "standards": ()})
    assert found(snapshot, "//dcc:customer/dcc:name/*/text()") == ["<A & B>  ]]>"]
    assert_valid_dcc(write_dcc(snapshot))


@pytest.mark.parametrize("key", sample_keys())
def test_another_lab_imports_the_figures_of_the_items_record(key):
    run = sample(key)
    outcome = calculate(run.method, run.facts)
    record = outcome.record
    if not (record or outcome.curves):
        with pytest.raises(Refusal, match="no results that LabCal can use"):
            read_dcc(write_dcc(issued(key)))
        return
    certificate = read_dcc(write_dcc(issued(key))).certificate
    assert (certificate.number, certificate.date) == (ISSUE.number, run.facts.day)
    imported = sorted(certificate.points, key=lambda point: point.channel)
    for ours, theirs in zip(sorted(record, key=lambda p: p.channel), imported, strict=True):
        assert units.convert(1.0, theirs.unit or certificate.unit, ours.unit) == 1
        assert (theirs.channel, theirs.reading) == (ours.channel, Decimal(ours.indication))
        assert theirs.key == RangeKey(ours.function, ours.range, ours.conditions)
        assert theirs.correction == Decimal(ours.as_left or ours.as_found)
        assert theirs.as_found == (Decimal(ours.as_found) if ours.as_left else None)
        assert (f"{theirs.U:f}", f"{theirs.k:f}") == (ours.U, ours.k)


def test_each_table_of_a_datasheet_is_a_result_of_its_own():
    names = found(issued("dc-source"), "//dcc:measurementResult/dcc:name/dcc:content/text()")
    assert names == ["DC voltage", "DC current"]


def test_the_particulars_are_imported_too():
    dcc = read_dcc(write_dcc(crowded())).document
    assert (dcc.accreditation, dcc.conformity) == ("EX-K-0815", "pass")
    assert (str(dcc.issued), str(dcc.valid_until)) == ("2025-09-02", "2026-09-01")
    assert dcc.identifications == ("SN-1.5 </dd>", "EX-001")
    assert found(crowded(), "//dcc:replacedUniqueIdentifier/text()") == ["C-2025-0017"]


def test_a_correction_is_also_given_as_the_error_in_kelvin():
    snapshot = issued("digital-thermometer-correction")
    values, uncertainties = figures(snapshot, "basic_measurementError", "value")
    assert (values.split()[0], uncertainties.split()[0]) == ("0.45", "0.84")
    assert figures(snapshot, "basic_measurementError", "unit") == [r"\kelvin"]
    assert figures(snapshot, "basic_measuredValue", "unit") == [r"\degreecelsius"]
    assert found(snapshot, "//dcc:conformityXMLList/text()") == ["fail pass pass"]


def test_inches_come_with_metres():
    snapshot = issued("length")
    assert figures(snapshot, "basic_referenceValue", "unit") == [r"\metre", "|in"]
    metres, U_metres, inches, U_inches = map(
        Decimal, figures(snapshot, "basic_referenceValue", "value")
    )
    assert (metres, U_metres) == (inches * Decimal("0.0254"), U_inches * Decimal("0.0254"))


def test_the_schematron_notices_a_result_without_its_methods():
    root = etree.fromstring(write_dcc(crowded()))
    assert schematron_errors(etree.tostring(root)) == []
    etree.strip_elements(root, f"{{{NAMESPACES['dcc']}}}usedMethods")
    assert "the methods used" in schematron_errors(etree.tostring(root))[0]


@pytest.mark.parametrize("firmware", ["2.10", "A 7", "2024-rc1 (beta)"])
def test_any_firmware_is_named_in_a_valid_dcc(firmware):
    snapshot = issued(item=issued().item.model_copy(update={"firmware": firmware}))
    assert f"Firmware: {firmware}" in found(snapshot, "//dcc:item//dcc:content/text()")
    assert_valid_dcc(write_dcc(snapshot))


def test_a_unit_outside_dsi_is_defined():
    assert found(issued("length"), "//dcc:nonSIDefinition/text()") == [r"1 in = 0.0254 \metre"]


def test_ambient_conditions_are_marked_and_the_waters_temperature_is_not():
    marked = found(issued("pipette"), "//dcc:influenceCondition[@refType]/dcc:name/*/text()")
    assert set(marked) == {"Room temperature", "Relative humidity", "Air pressure"}


def test_a_pipettes_two_errors_say_which_is_which():
    texts = found(issued("pipette"), "//dcc:quantity//dcc:content/text()")
    assert "Error of indication (set volume − mean volume)" in texts
    assert "Mean volume − set volume. The error of indication has the opposite sign." in texts
