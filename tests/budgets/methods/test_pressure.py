"""The templates for pressure, against calculations by hand."""

from decimal import Decimal
from math import hypot, sqrt

import pytest

from budgets.methods import calculate
from budgets.methods.calculation.independence import points_stand_alone
from budgets.methods.planning.trial_sheet import TrialPoint
from budgets.methods.samples import sample
from labcal.errors import Refusal
from tests.budgets.methods.mechanical import Trial, item, standard

WIDTH = sqrt(12)
BAR = {"standard": standard("bar", "0 0 0.0012", "10 0 0.0012")}
ZERO = ("0", "0 0.001", "0.002")
SIX = ("6", "6.004 6.007", "6.010")


def rows(*points):
    return [TrialPoint("scale", at, {"up": up, "down": down}) for at, up, down in points]


def gauge(*points, tolerance="1", **parameters):
    ten_bar = item("bar", "0", "10", "0.001", percent_of_range=tolerance)
    return Trial("pressure-gauge", ten_bar, rows(*points), BAR, **parameters)


def test_sequence_b_with_a_head_of_oil():
    run = gauge(ZERO, SIX)
    expected = {"indication": 6.0075, "f0": 0.002, "repeatability": 0.002, "hysteresis": 0.006}
    assert {name: run.figures[name] for name in expected} == pytest.approx(expected)
    assert (run.last.result.value, run.last.result.U) == pytest.approx(
        (-0.000925, 0.004084), abs=5e-7
    )
    assert run.figures["error_span"] == pytest.approx(0.006)


def test_sequence_a_has_no_floor_and_a_third_cycle_gives_the_reproducibility():
    zero = ("0", "0 0.001 0.002", "0.001 0.001 0.002")
    six = ("6", "6.001 6.002 6.005", "6.002 6.004 6.005")
    run = gauge(zero, six, sequence="A", height="0", height_doubt="0")
    # Less each zero: up 1, 1, 3 mbar and down 2, 3, 3. From its own zero, down is 1, 3, 3.
    error, U = 0.013 / 6, 2 * hypot(0.0006, hypot(1, 1, 2, 2, 1) / 1000 / WIDTH)
    assert (run.last.result.value, run.last.result.U) == pytest.approx((error, U))
    assert run.figures["reproducibility"] == pytest.approx(0.002)
    assert run.figures["error_span"] == pytest.approx(error + U)


def test_sequence_c_states_no_less_than_its_floors():
    run = gauge(("0", "0", "0"), ("6", "6.004", "6.010"), sequence="C")
    assert (run.last.result.U, run.figures["span_share"]) == pytest.approx((0.03, 0.6))


def test_an_analogue_absolute_gauge_in_psi_on_gas():
    psi = 6894.757293168
    dial = item("psi", "0", "100", "0.5", percent_of_range="1.6")
    entered = {"mode": "Absolute", "display": "Analogue", "medium": "Gas", "density": "1.16"}
    read = rows(("25", "25.5", "25.5"), ("100", "100.5", "101.5"))
    run = Trial("pressure-gauge", dial, read, BAR, sequence="C", height="-2", **entered)
    per_metre = 1.16 * 100 / 101325 * 9.81
    u = hypot(60 / psi, 1 / WIDTH, 1 / WIDTH, per_metre * 0.005 / sqrt(3))
    assert (run.last.result.value, run.last.result.U) == pytest.approx((1 + 2 * per_metre, 2 * u))
    assert run.last.verdict == "fail"


@pytest.mark.parametrize(
    ("mode", "error"), [("Gauge, as read", 0.2), ("Gauge, zero subtracted", 0)]
)
def test_an_offset_counts_unless_the_zero_is_subtracted(mode, error):
    run = gauge(("0", "0.2", "0.2"), ("6", "6.2", "6.2"), mode=mode, height="0")
    assert run.last.result.value == pytest.approx(error)


def test_a_compound_gauge_takes_its_zero_from_the_middle_of_the_range():
    read = rows(("-1", "-0.97", "-0.97"), ("0", "0.01", "0.01"), ("3", "3.05", "3.05"))
    both_ways = {"standard": standard("bar", "-1 0 0.001", "3 0 0.001")}
    compound = item("bar", "-1", "3", "0.01", absolute="0.1")
    run = Trial("pressure-gauge", compound, read, both_ways, height="0")
    assert [p.result.value for p in run.outcome.sets[0].tests[0].points] == pytest.approx(
        [0.02, 0, 0.04]
    )


def test_a_zero_that_was_not_read_cannot_be_subtracted():
    with pytest.raises(Refusal, match="needs one point at zero"):
        _ = gauge(SIX).outcome


def test_a_point_is_not_previewed_without_the_zero():
    method = sample("pressure-gauge").method
    assert not points_stand_alone(method, method.tests[0])


@pytest.mark.parametrize(
    ("changes", "breach"),
    [
        ({}, "Points"),
        ({"sequence": "A"}, "Falling series"),
        ({"sequence": "C", "tolerance": "0.5"}, "against the tolerance"),
        ({"sequence": ""}, "Sequence"),
    ],
)
def test_a_run_that_falls_short_of_its_sequence_is_in_breach(changes, breach):
    assert breach in gauge(ZERO, SIX, **changes).breaches


def test_a_transmitter_scales_the_ammeters_rows_to_its_span():
    chosen = sample("pressure-transmitter")
    result = calculate(chosen.method, chosen.facts).sets[0].tests[0].points[6].result
    # At 600 kPa. In mA: U, drift and step of the ammeter; zero, repeatability and hysteresis.
    current = hypot(0.001, 0.001 / sqrt(3), hypot(0.001, 0.002, 0.001, 0.006) / WIDTH) / 16
    head = (1.16 * 701325 / 101325 - 1.2) * 9.81 * 0.005 / 1000
    pressure = hypot(0.06, 0.02 / sqrt(3), head / sqrt(3)) / 800
    assert result.value == pytest.approx(100 * (16.0125 - 0.001 - 16) / 16)
    assert (result.u, result.U) == pytest.approx((100 * hypot(current, pressure), 0.04))


def test_a_transmitter_whose_range_does_not_start_at_zero():
    meter = standard("A", "0.003 0 0.000004", "0.021 0 0.000004", resolution=Decimal("1e-6"))
    barometric = item("hPa", "800", "1200", absolute="4")
    read = rows(("1100", "16.040 16.040", "16.080 16.080"))
    entered = {"sequence": "A", "mode": "Absolute", "height_doubt": "0"}
    run = Trial("pressure-transmitter", barometric, read, BAR | {"ammeter": meter}, **entered)
    u = hypot(0.6 / 400, hypot(0.002, 0.001 / WIDTH, 0.04 / WIDTH) / 16)
    result = run.last.result
    assert (result.value, result.U, result.upper) == pytest.approx((0.375, 200 * u, 1))
    assert run.figures["as_pressure"] == pytest.approx(1.5)


def test_the_floor_of_a_sequence_is_not_called_a_cmc():
    flags = gauge(("0", "0", "0"), sequence="C").outcome.flags
    floors = {flag.kind: flag.message for flag in flags if "raised" in flag.message}
    assert floors == {
        "least_U": "Error of indication (0 bar): U was raised to the least U of the sequence."
    }


def test_a_point_that_waits_for_the_closing_zero_says_so():
    read = [*rows(SIX), TrialPoint("scale", "0", {"up": "0 0.001"})]
    run = Trial("pressure-gauge", item("bar", "0", "10", "0.001", absolute="1"), read, BAR)
    with pytest.raises(Refusal, match="At the zero point: “Down” has no readings"):
        _ = run.outcome
