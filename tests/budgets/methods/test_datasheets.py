"""One test and one budget for every row of a datasheet."""

import math
from dataclasses import replace

import pytest

from budgets.methods import breaches, calculate, parse_mapping, parse_toml, plan, to_mapping
from budgets.methods.builtin import template_text
from budgets.methods.facts import Agreement
from budgets.methods.format.differences import differences
from budgets.methods.format.document import with_datasheet
from budgets.methods.planning.trial_sheet import TrialPoint
from budgets.methods.samples import DAY, sample
from budgets.methods.samples.standards import standards_on
from equipment.analysis.ranges import DatasheetRow
from equipment.analysis.specification import Tolerance
from labcal.errors import Refusal

METER = sample("multimeter")
ROOT_3 = math.sqrt(3)


def results(chosen=METER, **changes):
    outcome = calculate(chosen.method, replace(chosen.facts, **changes))
    return {p.point: p.result for table in outcome.sets[-1].tests for p in table.points}


def facts_with(*rows):
    return replace(METER.sheet, rows=rows).facts(METER.method, DAY, standards_on(DAY).__getitem__)


def volts(nominal, reading, **fields):
    fields = {"function": "DC voltage", "unit": "V"} | fields
    return TrialPoint("indication", nominal, {"reading": reading}, **fields)


def edited(change):
    document = to_mapping(METER.method)
    change(document["tests"][0])
    return parse_mapping(document)


def test_example_s9_of_ea_4_02():
    result = results()["DC voltage, range 600 V, 100 V"]
    assert result.value == pytest.approx(0.10)
    assert result.u == pytest.approx(math.hypot(0.001, 0.011 / ROOT_3, 0.05 / ROOT_3))
    assert result.k == 1.65
    assert round(result.U, 2) == 0.05


@pytest.mark.parametrize(
    ("key", "error", "U_calibrator", "drift", "step", "limit"),
    [
        ("DC voltage, range 600 mV, 500 mV", 0.196, 0.012, 0.06, 0.1, 0.65018),
        ("DC voltage, range 6 V, 5 V", 0.00302, 0.0001, 0.0015, 0.001, 0.0065027),
        ("DC voltage, range 600 V, 5 V", 0.10002, 0.0001, 0.0015, 0.1, 0.20765),
        ("AC voltage, range 6 V, 50 Hz, 5 V", -0.0092, 0.0006, 0.0021, 0.001, 0.05291),
        ("AC voltage, range 6 V, 2 kHz, 5 V", -0.0616, 0.0008, 0.0021, 0.001, 0.10176),
        ("DC current, range 6 A, 1 A", 0.00197, 0.00008, 0.00044, 0.001, 0.01302),
        ("AC current, range 6 A, 50 Hz, 1 A", -0.0039, 0.0003, 0.0007, 0.001, 0.01794),
    ],
)
def test_each_point_has_its_own_range_and_standard(key, error, U_calibrator, drift, step, limit):
    result = results()[key]
    assert result.value == pytest.approx(error)
    assert result.u == pytest.approx(
        math.hypot(U_calibrator / 2, drift / ROOT_3, step / 2 / ROOT_3)
    )
    assert (result.lower, result.upper) == pytest.approx((-limit, limit))


def test_several_readings_add_their_scatter():
    result = results()["Resistance, range 6 kΩ, 5 kΩ"]
    scatter = math.sqrt(2e-6 / 3) / 2
    assert result.u == pytest.approx(
        math.hypot(scatter, 0.00003, 0.00065 / ROOT_3, 0.0005 / ROOT_3)
    )


def test_a_source_is_measured_by_the_meters_specification():
    result = results(sample("dc-source"))["DC voltage, range 30 V, 5 V"]
    scatter, specified = math.sqrt(2e-8 / 3) / 2, 0.00015 * 5.0032 + 0.00004 * 10
    assert result.value == pytest.approx(5.0032)
    assert result.u == pytest.approx(math.hypot(scatter, specified / ROOT_3, 0.00005 / ROOT_3))
    assert (result.lower, result.upper) == pytest.approx((4.9875, 5.0125))


def test_no_table_mixes_functions_or_units():
    tables = calculate(METER.method, METER.facts).sets[0].tests
    assert [(table.label, table.unit, len(table.points)) for table in tables] == [
        ("DC voltage, in mV", "mV", 1),
        ("DC voltage, in V", "V", 3),
        ("AC voltage", "V", 2),
        ("DC current", "A", 1),
        ("AC current", "A", 1),
        ("Resistance", "kΩ", 1),
    ]


def test_a_row_shows_its_range_its_conditions_and_the_digits_of_the_display():
    row = calculate(METER.method, METER.facts).sets[0].tests[2].points[1]
    assert row.cells[:5] == ("6 V", "2 kHz", "5", "4.9996", "4.938")


def test_the_specification_is_printed_as_written_with_its_source():
    item = replace(METER.facts.item, model_revision="Example DM-6, revision 2")
    table = calculate(METER.method, replace(METER.facts, item=item)).sets[0].tests[-1]
    assert table.notes[0] == (
        "Specification: 0.9 % + 1 digit, from the data of the model Example DM-6, revision 2."
    )


def test_the_record_keeps_each_points_key_and_unit():
    point = calculate(METER.method, METER.facts).record[5]
    assert (point.function, point.range, point.conditions) == ("AC voltage", "6 V", "2 kHz")
    assert (point.unit, point.channel, point.as_found) == ("V", "", "0.0616")


def test_a_point_without_a_range_is_recorded_under_the_smallest_that_covers_it():
    assert calculate(METER.method, facts_with(volts("5", "5.003"))).record[0].range == "6 V"


def test_a_rows_own_limits_replace_those_of_the_range():
    outcome = calculate(METER.method, facts_with(volts("5", "5.003", limits="2 mV")))
    assert outcome.verdict == "fail"
    assert "2 mV, from the procedure's datasheet" in outcome.sets[0].tests[0].notes[0]


def test_an_agreed_share_of_the_reading_holds_in_every_unit():
    agreed = results(agreement=Agreement(tolerance=Tolerance(percent_of_reading="1", digits="1")))
    assert agreed["DC voltage, range 600 mV, 500 mV"].upper == pytest.approx(5.102)
    assert agreed["DC current, range 6 A, 1 A"].upper == pytest.approx(0.01102)


def test_an_agreed_amount_holds_for_its_own_quantity():
    agreed = results(agreement=Agreement(unit="V", tolerance=Tolerance(absolute="0.2")))
    assert agreed["DC voltage, range 600 mV, 500 mV"].upper == pytest.approx(200)
    assert agreed["DC current, range 6 A, 1 A"].upper == pytest.approx(0.01302)


def test_an_agreed_amount_without_a_unit_is_refused():
    with pytest.raises(Refusal, match="Give the agreed limits a unit"):
        results(agreement=Agreement(tolerance=Tolerance(absolute="0.2")))


def test_a_point_that_no_range_covers_is_refused_by_name():
    facts = facts_with(volts("100", "100.1", range="6 V"))
    blocking = [each.message for each in breaches(METER.method, facts) if not each.waivable]
    assert any("No range covers 100 V (DC voltage, range 6 V)" in text for text in blocking)
    with pytest.raises(Refusal, match="No range covers 100 V"):
        calculate(METER.method, facts)


def test_one_function_can_be_adjusted_without_reading_the_others_again():
    amps = volts("1", "1.002", function="DC current", unit="A")
    facts = facts_with(volts("5", "5.020"), amps, volts("5", "5.001", set="as_left"))
    outcome = calculate(METER.method, facts)
    assert (outcome.as_found_verdict, outcome.verdict) == ("fail", "pass")
    assert [table.label for table in outcome.sets[1].tests] == ["DC voltage"]


@pytest.mark.parametrize("function", ["DC voltage", "DC current"])
def test_the_largest_risk_is_also_that_of_the_passes_as_found(function):
    found = {"DC voltage": volts("5", "5.006")}
    found["DC current"] = volts("1", "1.002", function="DC current", unit="A")
    left = {"DC voltage": volts("5", "5.000", set="as_left")}
    left["DC current"] = volts("1", "1.000", function="DC current", unit="A", set="as_left")
    outcome = calculate(METER.method, facts_with(*found.values(), left[function]))
    (unadjusted,) = calculate(METER.method, facts_with(*found.values())).statements
    risk = unadjusted.partition("largest risk is ")[2]
    assert float(risk.split()[0]) > 1
    assert outcome.statements[0].endswith(risk)


def test_a_series_is_typed_in_the_unit_of_its_point():
    points = plan(METER.method, METER.facts).tests[0].points
    assert [point.series_units["reading"] for point in points[:2]] == ["mV", "V"]


def test_a_figure_of_the_whole_test_is_worked_out_for_each_table():
    figure = {"name": "worst", "per": "test", "formula": "max(abs(error))", "report": True}
    tables = (
        calculate(edited(lambda test: test["figures"].append(figure)), METER.facts).sets[0].tests
    )
    assert [table.figures[0].value for table in tables[:3]] == pytest.approx(
        [0.196, 0.10002, 0.0616]
    )


def test_a_bare_number_is_refused_where_the_points_have_other_units():
    method = edited(lambda test: test["budget"]["inputs"][2].update(resolution=0.001))
    with pytest.raises(Refusal, match=r"For points in mV: .* Give it a unit"):
        calculate(method, METER.facts)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ('{ nominal = 5, unit = "V" }, { nominal = 5.0, unit = "V" }', "5 V is there twice"),
        ("{ nominal = 5 }", "Give the row a unit"),
        ('{ nominal = "five", unit = "V" }', "datasheet 1"),
        ('{ nominal = 5, unit = "V", limit = "1 %" }', "Unknown key"),
    ],
)
def test_a_faulty_row_is_refused(rows, message):
    with pytest.raises(Refusal, match=message):
        parse_toml(f"datasheet = [{rows}]\n{template_text('multimeter')}")


def test_a_new_datasheet_keeps_the_comments_and_is_compared_row_by_row():
    old = with_datasheet(template_text("multimeter"), (DatasheetRow(nominal="1", unit="V"),))
    new = with_datasheet(old, (DatasheetRow(nominal="1", unit="V", limits="1 %"),))
    assert "# Where one rectangular row" in new
    (found,) = differences(parse_toml(old), parse_toml(new))
    assert (found.place, found.before, found.after) == ("Datasheet › 1 V", "Tested", "1 %")
