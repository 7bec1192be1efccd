"""The templates for platinum thermometers, thermocouples and thermo-hygrometers."""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from budgets.methods import breaches, calculate, plan
from budgets.methods.facts import Property, Used
from budgets.methods.samples import DAY
from budgets.methods.samples.standards import _Lab
from equipment.analysis.history import Point
from equipment.analysis.range_tables import read_ranges
from labcal.errors import Refusal
from tests.budgets.methods.builders import (
    edited,
    outcome_of,
    point_of,
    rows_of,
    sample_of,
    table_of,
    values,
    with_item,
    with_series,
    without_rows,
)

ROOT3 = math.sqrt(3)


def gauge(unit, resolution, *rows, drift="0.01"):
    return _Lab(DAY).gauge(f"XX-{unit}", "Reference", unit, resolution, rows, drift)


WIDE = gauge("degC", "0.001", "-200 0.02 0.02", "1700 0.02 0.02")


def using(facts, *dropped, **standards):
    kept = (used for used in facts.standards if used.role not in (*dropped, *standards))
    return replace(facts, standards=(*kept, *(Used(*pair) for pair in standards.items())))


def with_parameters(facts, **parameters):
    return replace(facts, parameters=facts.parameters | parameters)


def compared(facts, specification, series, readings, **others):
    """Against a reference that shows °C, with the bath exactly at each point."""
    low, high = str(min(readings)), str(max(readings))
    row = replace(facts.item.ranges[0], minimum=low, maximum=high, specification=specification)
    facts = with_item(using(facts, "prt", "bridge", reference=WIDE), ranges=(row,))
    facts = replace(facts, points=(), readings=())
    for t, signal in readings.items():
        read = {"ref": f"{t - 0.02:.3f} " * 2, series: f"{signal:.6f} " * 2, **others}
        facts = with_series(facts, "comparison", str(t), **read)
    return facts


def blocking(method, facts):
    return [breach.message for breach in breaches(method, facts) if not breach.waivable]


def coefficients(outcome):
    return {name: float(c) for name, c in outcome.curves[0].coefficients.items()}


def platinum(t, R0=1000.0):
    return R0 * (1 + 3.9083e-3 * t - 5.775e-7 * t**2 - (t < 0) * 4.183e-12 * (t - 100) * t**3)


def pt1000(specification, points, high_by):
    method, facts = sample_of("platinum-thermometer")
    facts = with_item(facts, properties=(Property("R0", "1", "kΩ"),))
    return method, compared(facts, specification, "R", {t: platinum(t + high_by) for t in points})


def test_a_pt100_gets_the_coefficients_of_a_least_squares_fit():
    found = coefficients(outcome_of("platinum-thermometer"))
    assert found == pytest.approx({"R0": 100.012029, "A": 3.908238e-3, "B": -5.77073e-7}, rel=3e-5)
    assert found["R0"] == pytest.approx(100.012029, abs=2e-5)


def test_the_budget_of_a_pt100_against_a_reference_in_ohms():
    result = point_of(outcome_of("platinum-thermometer"), "100").result
    item, sprt = 1 / 0.37928, 1 / 0.09793
    of_meter = (0.001 / math.sqrt(6), 0.0020, 0.001 / ROOT3, 0.0005 / ROOT3)
    of_bridge = (0.0001 / math.sqrt(6), 0.0001, 0.00005 / ROOT3, 0.000005 / ROOT3)
    drift = 0.0002 * 1.3927 * sprt
    half_widths = (0.005, 0.005, 0.005, drift, 0.04, 0.03)
    parts = (item * math.hypot(*of_meter), sprt * math.hypot(*of_bridge), 0.002)
    u = math.hypot(*parts, math.hypot(*half_widths) / ROOT3)
    assert result.answer.value == pytest.approx((138.523 - 138.5055) * item, abs=1e-4)
    assert result.answer.u == pytest.approx(u, rel=1e-3)
    assert result.upper == pytest.approx(0.35)


def test_the_readouts_correction_moves_the_reference_temperature_once():
    method, facts = sample_of("platinum-thermometer")
    bridge = gauge("ohm", "0.00001", "10 0.001 0.0002", "100 0.001 0.0002", drift="0.0001")
    point = point_of(calculate(method, using(facts, bridge=bridge)), "100")
    assert values(point)["t"] == pytest.approx(100 + 0.001 / 0.09793, abs=1e-4)
    assert point.result.answer.value == pytest.approx(0.04614 - 0.001 / 0.09793, abs=1e-4)


@pytest.mark.parametrize(
    ("specification", "limit", "verdict"),
    [("IEC 60751 A wire-wound", 0.31, "fail"), ("IEC 60751 B wire-wound", 0.7, "pass")],
)
def test_a_pt1000_is_judged_by_its_class_at_the_true_temperature(specification, limit, verdict):
    outcome = calculate(*pt1000(specification, (-80, -40, 0, 100, 200), 0.2))
    result = point_of(outcome, "-80").result
    assert result.answer.value == pytest.approx(0.2, abs=1e-5)
    assert result.upper == pytest.approx(limit)
    assert outcome.verdict == verdict
    assert coefficients(outcome)["C"] == pytest.approx(-4.183e-12, rel=0.02)


def test_a_bath_just_beyond_the_end_of_the_class_takes_the_limit_at_the_point():
    method, facts = pt1000("IEC 60751 AA film", (0, 50, 100, 150), 0.05)
    facts = with_series(facts, "comparison", "0", ref="-0.05 -0.05")
    assert point_of(calculate(method, facts), "0").result.upper == pytest.approx(0.1)


def test_a_point_beyond_the_class_is_refused():
    with pytest.raises(Refusal, match="150"):
        calculate(*pt1000("IEC 60751 AA film", (0, 50, 100, 200), 0.05))


def test_the_nominal_resistance_is_never_assumed():
    method, facts = sample_of("platinum-thermometer")
    assert "Nominal resistance" in " ".join(blocking(method, with_item(facts, properties=())))


def test_only_the_chosen_references_series_is_offered():
    in_ohms, shown = sample_of("platinum-thermometer"), pt1000("1 °C", (0, 50, 100, 150), 0)
    assert plan(*in_ohms).tests[0].order == ("R_ref", "R", "R", "R_ref")
    assert plan(*shown).tests[0].order == ("ref", "R", "R", "ref")
    assert breaches(*shown) == []


@pytest.mark.parametrize(
    ("dropped", "added", "message"),
    [
        ((), {"reference": WIDE}, "for only one of “Reference thermometer” and"),
        (("bridge",), {}, "Readout of that reference"),
        (("prt",), {"reference": WIDE}, "is used only with “Reference read in ohms”"),
        (("prt", "bridge"), {}, "Reference thermometer"),
    ],
)
def test_a_run_needs_exactly_one_whole_reference(dropped, added, message):
    method, facts = sample_of("platinum-thermometer")
    assert message in " ".join(blocking(method, using(facts, *dropped, **added)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d["roles"][1].update(instead_of="prt"), "depends on no other"),
        (lambda d: d["roles"][2].update(goes_with="bath"), "serves instead of another"),
        (lambda d: d["tests"][0]["series"][0].update(goes_with="x"), "serves instead of another"),
        (lambda d: d.update(thermocouple_type="immersion"), "choices are among B, E"),
        (lambda d: d.pop("thermocouple_type"), "Name the parameter that chooses it"),
    ],
)
def test_a_faulty_procedure_is_refused(change, message):
    with pytest.raises(Refusal, match=message):
        edited(sample_of("thermocouple")[0], change)


# From the tables of NIST Monograph 175, in mV; and the limit at the last temperature.
@pytest.mark.parametrize(
    ("letter", "grade", "table", "limit"),
    [
        ("B", 2, {600: 1.792, 800: 3.154, 1200: 6.786, 1000: 4.834}, 2.5),
        ("E", 1, {0: 0, 100: 6.319, 200: 13.421, 500: 37.005}, 2),
        ("J", 2, {0: 0, 100: 5.269, 200: 10.779, 500: 27.393}, 3.75),
        ("K", 1, {0: 0, 100: 4.096, 500: 20.644, 1000: 41.276}, 4),
        ("N", 2, {0: 0, 100: 2.774, 500: 16.748, 1000: 36.256}, 7.5),
        ("R", 1, {0: 0, 500: 4.471, 1000: 10.506, 1200: 13.228}, 1.3),
        ("S", 2, {0: 0, 500: 4.233, 1200: 11.951, 1000: 9.587}, 2.5),
        ("T", 3, {0: 0, -50: -1.819, -150: -4.648, -100: -3.379}, 1.5),
    ],
)
def test_each_type_is_read_by_its_own_function_and_class(letter, grade, table, limit):
    method, facts = sample_of("thermocouple")
    facts = compared(facts, f"IEC 60584 {letter} {grade}", "E", table, junction="-0.002")
    outcome = calculate(method, with_parameters(facts, type=letter.lower()))
    results = [point.result for point in table_of(outcome).points]
    assert [result.answer.value for result in results] == pytest.approx([0] * 4, abs=0.08)
    assert results[-1].upper == pytest.approx(limit)
    assert outcome.curves[0].thermocouple == letter


def test_the_cold_junction_is_compensated_in_voltage():
    method, facts = sample_of("thermocouple")
    cold = gauge("degC", "0.01", "0 0.1 0.02", "50 0.1 0.02")
    facts = with_series(facts, "comparison", "100", E="4.096 4.096", junction="24.9")
    point = point_of(calculate(method, using(facts, cold=cold)), "100")
    assert values(point)["indication"] == pytest.approx(124.310, abs=5e-4)
    assert point.result.answer.value == pytest.approx(24.310, abs=6e-4)


def test_the_budget_of_a_thermocouple():
    result = point_of(outcome_of("thermocouple"), "100").result
    hot, cold = 0.04137, 0.04052
    in_mV = math.hypot(
        0.0002 / math.sqrt(6), 0.0005, math.hypot(2e-4, 5e-5, 0.002, 0.0031134) / ROOT3
    )
    junction = math.hypot(0.0185, math.hypot(0.002, 0.005, 0.05) / ROOT3)
    rest = math.hypot(0.0023, math.hypot(0.02, 0.0028, 0.04, 0.03) / ROOT3)
    u = math.hypot(in_mV / hot, junction * cold / hot, rest)
    assert result.answer.u == pytest.approx(u, rel=2e-3)


def test_the_curve_is_the_deviation_from_the_reference_function():
    t, tabled = np.arange(0, 201, 50), np.array([0, 2.023078, 4.096230, 6.138344, 8.138473])
    measured = np.array([-0.9983, 1.0311, 3.1134, 5.1603, 7.1702]) + 1.000242 + 0.0009 * 0.0405
    found = coefficients(outcome_of("thermocouple"))
    fitted = np.polyval([found["c2"], found["c1"], found["c0"]], t)
    assert fitted == pytest.approx(np.polyval(np.polyfit(t, measured - tabled, 2), t), abs=2e-5)


@pytest.mark.parametrize(
    ("letter", "message"),
    [("", "Choose “Type of thermocouple”"), ("T", "Type T is chosen, but .* IEC 60584 K 1")],
)
def test_the_type_is_never_assumed(letter, message):
    method, facts = sample_of("thermocouple")
    facts = with_parameters(facts, type=letter)
    assert plan(method, facts).tests[0].points
    assert blocking(method, facts)
    with pytest.raises(Refusal, match=message):
        calculate(method, facts)


def test_humidity_against_a_mirror_gives_the_worked_figures():
    method, facts = sample_of("thermo-hygrometer")
    unstated = ("d_mirror_drift", "d_mirror_step", "d_air_drift", "d_air_step")
    facts = using(facts, thermometer=gauge("degC", "0.01", "0 0 0.06", "50 0 0.06"))
    shown = "51.0 50.6 50.9 50.9 50.9 50.7 50.7 50.7"
    facts = with_series(facts, "humidity", "50", dew="12 12", air="23 23", ind=shown)
    point = point_of(
        calculate(without_rows(method, "humidity", *unstated), facts), "50", "humidity"
    )
    rows = rows_of(point.result)
    assert values(point)["h"] == pytest.approx(49.903, abs=5e-4)
    assert (point.result.answer.value, point.result.answer.U) == pytest.approx(
        (0.897, 0.574), abs=5e-4
    )
    assert (rows["t_dew"].sensitivity, rows["t_air"].sensitivity) == pytest.approx(
        (-3.291, 3.021), abs=1e-3
    )


# Over ice at −10 °C 259.893 Pa, over water 286.5 Pa; over water at 20 °C 2339.25 Pa.
@pytest.mark.parametrize(("layer", "pascals"), [("Frost", 259.893), ("Dew", 286.5)])
def test_a_mirror_below_zero_holds_frost_or_dew(layer, pascals):
    method, facts = sample_of("thermo-hygrometer")
    high = gauge("degC", "0.01", "-30 -0.5 0.1", "40 -0.5 0.1")
    facts = using(with_parameters(facts, layer=layer), mirror=high, thermometer=WIDE)
    facts = with_series(facts, "humidity", "20", dew="-9.5 -9.5", air="19.98 19.98", ind="12 12")
    result = point_of(calculate(method, facts), "20", "humidity").result
    assert result.answer.value == pytest.approx(12 - 100 * pascals / 2339.25, abs=2e-3)


def test_frost_or_dew_is_never_assumed():
    method, facts = sample_of("thermo-hygrometer")
    with pytest.raises(Refusal, match="Choose “Below 0 °C the mirror held”"):
        calculate(method, with_parameters(facts, layer=""))


def test_humidity_against_a_hygrometer():
    method, facts = sample_of("thermo-hygrometer")
    hygrometer = gauge("%rh", "0.1", "10 -0.3 0.8", "90 -0.3 0.8", drift="0.2")
    facts = using(with_parameters(facts, layer=""), "mirror", hygrometer=hygrometer)
    for point in ("20", "50", "80"):
        facts = with_series(facts, "humidity", point, ref=f"{point}.3 {point}.3")
    result = point_of(calculate(method, facts), "50", "humidity").result
    half_widths = math.hypot(0.05, 0.2, 0.2, 0.05, 0.1 * 50 * 3.021 / 49.903)
    assert result.answer.value == pytest.approx(0.8)
    assert result.answer.u == pytest.approx(
        math.hypot(0.1 / math.sqrt(6), 0.4, half_widths / ROOT3), rel=1e-4
    )
    groups = {row.source.group for row in result.answer.contributions}
    assert groups == {"Instrument", "Chamber", "Hygrometer"}


def test_each_function_is_judged_by_its_own_specification():
    method, facts = sample_of("thermo-hygrometer")
    outcome = calculate(method, with_series(facts, "temperature", "23", ind="23.9 23.9"))
    judged = {t.name: (t.points[1].result.upper, t.verdict) for t in outcome.sets[0].tests}
    assert judged == {"temperature": (0.5, "fail"), "humidity": (2.5, "pass")}


def test_a_thermo_hygrometer_in_fahrenheit_is_certified_on_its_own_scale():
    method, facts = sample_of("thermo-hygrometer")
    scale = {"unit": "degF", "minimum": "32", "maximum": "122", "specification": "1 °F"}
    temperature, humidity = facts.item.ranges
    facts = with_item(facts, ranges=(replace(temperature, **scale), humidity))
    facts = replace(facts, points=tuple(facts.points_of("humidity")))
    facts = with_series(facts, "temperature", "77", ref="24.98 24.98", ind="77.4 77.4")
    outcome = calculate(method, using(facts, thermometer=WIDE))
    result = point_of(outcome, "77", "temperature").result
    in_kelvins = math.hypot(0.01, math.hypot(0.01, 0.0005, 0.1, 0.05) / ROOT3)
    assert (result.answer.value, result.upper) == pytest.approx((0.4, 1))
    assert result.answer.u == pytest.approx(math.hypot(0.05 / ROOT3, 1.8 * in_kelvins))
    humid = point_of(outcome, "50", "humidity").result
    assert humid.answer.value == pytest.approx(0.897 + 0.02 * 3.021, abs=1e-3)


def test_one_instrument_can_be_the_reference_for_both_functions():
    method, facts = sample_of("thermo-hygrometer")
    rows = ("Temperature", "degC", 0, "0.1"), ("Humidity", "%rh", 10, "-0.3")
    points = tuple(
        Point(
            function=name, unit=unit, reading=Decimal(at), correction=Decimal(by), U=Decimal("0.1")
        )
        for name, unit, low, by in rows
        for at in (low, 90)
    )
    ranges = "Function;Unit;From;To;Resolution;Drift\n"
    ranges += "Temperature;°C;0;90;0.01;0.05 °C\nHumidity;%rh;10;90;0.1;0.5 %rh"
    certificate = replace(WIDE.certificates[-1], points=points)
    both = replace(WIDE, certificates=(certificate,), ranges=read_ranges(ranges))
    facts = using(facts, "mirror", hygrometer=both, thermometer=both)
    for point in ("20", "50", "80"):
        facts = with_series(facts, "humidity", point, ref=f"{point}.3 {point}.3")
    assert blocking(method, facts) == []
    outcome = calculate(method, facts)
    assert values(point_of(outcome, "23", "temperature"))["t"] == pytest.approx(23.11)
    humid = values(point_of(outcome, "50", "humidity"))
    assert (humid["t_air"], humid["h"]) == pytest.approx((23.1, 50))
