"""The scope's lines, and what they do to a calculation."""

from dataclasses import replace
from decimal import Decimal

import pytest

from budgets import engine
from budgets.accredited_scope.lines import COLUMNS, read_lines
from budgets.methods import calculate
from budgets.methods.calculation.accredited_scope import covering
from budgets.methods.calculation.cmc import cmc_at
from budgets.methods.samples import sample
from budgets.models.result import FACTS, OUTCOME
from equipment.analysis.range_keys import RangeKey
from equipment.analysis.range_tables import as_text
from labcal.errors import Refusal
from tests.support.accredited_scope import TO_60, lines

VOLTS = (
    "DC voltage;0 V to 1 V;;5 mV",
    "DC voltage;> 1 V to 10 V;;12 ppm + 2 µV",
    "AC voltage;1 V to 10 V;45 Hz to 1 kHz;0.02 %",
)


def calculated(key, *rows):
    run = sample(key)
    return calculate(run.method, replace(run.facts, accredited_scope=lines(*rows)))


def points(outcome, table=0):
    return outcome.sets[0].tests[table].points


@pytest.mark.parametrize(
    ("cmc", "value", "unit", "expected"),
    [
        ("0.03", 50, "°C", "0.03"),
        ("30 mK", 122, "°F", "0.054"),
        ("0,02 %", -5, "V", "0.001"),
        ("0.1 µm + 2e-6·L", 100, "mm", "0.0003"),
        ("Q[30 nm, 0.4e-6·L]", 100, "mm", "0.00005"),
        ("Q[30 nm; 0.4 ppm]", 100, "mm", "0.00005"),
        ("Q[30, 0.4·L] nm, L in mm", "0.1", "m", "5e-8"),
        ("20 + 0.1 * abs(t) mK, t in °C", "173.15", "K", "0.03"),
        ("1E-3 + 2E-4 E mV, E in mV", 10, "mV", "0.003"),
        ("0.1 % or 2 mbar, whichever is greater", 1, "bar", "0.002"),
    ],
)
def test_a_cmc_is_read_as_scopes_write_it(cmc, value, unit, expected):
    assert float(cmc_at(cmc, Decimal(value), unit)) == pytest.approx(float(expected))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (";0 V to 1 V;;1 mV", "Name the quantity"),
        ("DCV;up to 1 V;;1 mV", "Give both ends"),
        ("DCV;0 V to 1 V;;", "Give the CMC"),
        ("DCV;0 V to 1 V;;0 V", "above zero"),
        ("DCV;0 V to 1 V;;1 mA", "does not convert"),
        ("DCV;0 V to 1 V;;2 digits", "depends on the resolution"),
        ("DCV;1 mV to 1 V;;0.5", "the range has two"),
        ("Length;1 mm to 9 mm;;Q[50 nm, 0.5·L]", "is unclear"),
        ("Length;1 mm to 9 mm;;Q[50, 0.5 L] nm", "with its units"),
        ("Length;1 mm to 9 mm;;2 * x nm, L in mm", "is called “L”"),
        ("Temperature;0 °C to 9 °C;;IEC 60751 A", "is a tolerance"),
    ],
)
def test_a_faulty_line_is_refused_by_row(row, message):
    with pytest.raises(Refusal, match=f"Row 3, .*{message}"):
        lines(TO_60, row)


def test_a_dash_is_an_empty_cell():
    assert lines("Mass;1 kg;–;1 mg")[0].conditions == ""


def test_an_edition_reads_back_from_its_form():
    entered = lines(*VOLTS, '"CW; CCW";-5 N·m to 5 N·m;;1 %', "Mass;1 kg;;0,5 mg")
    assert read_lines(as_text(entered, COLUMNS)) == entered


@pytest.mark.parametrize(
    ("value", "unit", "key", "cmc"),
    [
        (1000, "mV", RangeKey("DCV"), "5"),
        (10, "V", RangeKey("DCV"), "0.000122"),
        (5, "V", RangeKey("ACV", conditions="50 Hz"), "0.001"),
    ],
)
def test_a_point_gets_the_cmc_of_its_line_in_its_own_unit(value, unit, key, cmc):
    assert covering(lines(*VOLTS), Decimal(value), unit, key)[1] == Decimal(cmc)


@pytest.mark.parametrize(
    ("value", "unit", "key", "why"),
    [
        (5, "V", RangeKey(), "unclear which applies: DC voltage; AC voltage"),
        (-5, "V", RangeKey("DCV"), "in none of its ranges"),
        (5, "V", RangeKey("ACV"), "states no conditions"),
        (5, "V", RangeKey("ACV", conditions="2 kHz"), "only for: 45 Hz to 1 kHz"),
        (5, "V", RangeKey("Diode"), "does not name “Diode”"),
        (50, "%", RangeKey(), "no quantity in %"),
    ],
)
def test_what_is_not_plainly_covered_is_outside(value, unit, key, why):
    with pytest.raises(Refusal, match=why):
        covering(lines(*VOLTS, "Humidity;10 %rh to 90 %rh;;1 %rh"), Decimal(value), unit, key)


def test_where_two_lines_meet_the_larger_cmc_holds():
    scope = lines("Temperature;60 °C to 90 °C;;0.1 K", TO_60)
    assert covering(scope, Decimal(60), "degC", RangeKey())[1] == Decimal("0.9")


def test_the_floor_reaches_result_document_and_record():
    outcome = calculated("digital-thermometer", "Temperature;32 °F to 140 °F;;1.62 °F")
    inside, _, outside = points(outcome)

    assert inside.result.U_text == outcome.record[0].U == "0.90"
    assert engine.evaluate(inside.result.document).reported.U == "0.90"
    assert "cmc" not in outside.result.document
    [flag] = [flag for flag in outcome.flags if flag.kind == "outside_scope"]
    assert "100 °C is in none of its ranges" in flag.message


def test_a_relative_result_is_floored_in_its_own_terms():
    outcome = calculated("torque-wrench", "Torque;5 N·m to 50 N·m;;0.5 N·m")
    first = points(outcome)[0].result

    assert pytest.approx(5, rel=0.01) == first.U
    assert Decimal("0.5") <= Decimal(outcome.record[0].U) <= Decimal("0.52")


def test_a_relative_cmc_holds_whether_the_item_gives_too_much_or_too_little():
    outcome = calculated("torque-wrench", "Torque;5 N·m to 50 N·m;;2.5 %")

    assert {point.result.U for point in points(outcome)} == {2.5}


def test_a_larger_cmc_of_the_procedure_still_applies():
    run = sample("pressure-gauge")
    own = points(calculate(run.method, run.facts))[0].result.document["cmc"]
    point = points(calculated("pressure-gauge", "Pressure;0 bar to 999 bar;;0.01 Pa"))[0]

    assert point.result.document["cmc"] == own > point.accredited_scope.cmc > 0


def test_a_curve_is_never_better_than_the_cmc():
    outcome = calculated("platinum-thermometer", "Temperature;0 °C to 200 °C;;0.204 K")

    assert {each.U for each in outcome.curves[0].uncertainties} == {Decimal("0.21")}
    assert all(p.accredited_scope.line for test in outcome.sets[0].tests for p in test.points)


def test_a_curve_through_a_point_outside_is_outside():
    outcome = calculated("platinum-thermometer", TO_60)
    assert not any(point.accredited_scope.line for point in points(outcome, -1))


def test_a_curve_is_outside_in_a_gap_between_its_points():
    rows = ("Temperature;0 °C to 60 °C;;0.2 K", "Temperature;100 °C to 200 °C;;0.2 K")
    table = points(calculated("platinum-thermometer", *rows), -1)
    outside = [Decimal(point.nominal) for point in table if not point.accredited_scope.line]

    assert outside == [Decimal(p.nominal) for p in table if 60 < Decimal(p.nominal) < 100] != []


def test_without_a_scope_nothing_of_it_is_stored():
    run = sample("digital-thermometer")
    stored = FACTS.dump_json(run.facts) + OUTCOME.dump_json(calculate(run.method, run.facts))
    assert b"accredited_scope" not in stored
