"""The templates for calipers, micrometers and dial gauges, against calculations by hand."""

from dataclasses import replace
from math import hypot, sqrt

import pytest

from budgets.methods import calculate
from budgets.methods.facts import Property
from budgets.methods.planning.run_plan import suggest_points
from budgets.methods.planning.trial_sheet import TrialPoint
from budgets.methods.samples import sample
from tests.budgets.methods.mechanical import Trial, item, standard

ROOT_3 = sqrt(3)
FILM_IN_INCHES = 0.03 / 25400
INCH_BLOCKS = {
    "blocks": standard(
        "in", "0.105 2e-6 4e-6", "0.2 -3e-6 4e-6", "0.5 5e-6 4e-6", "1 8e-6 6e-6", discrete=True
    )
}
ONE_TO_TWO = item("in", "1", "2", "0.00005", absolute="0.0002")


def read(nominal, reading):
    return [TrialPoint("indication", nominal, {"reading": reading})]


def caliper(reading, resolution, **parameters):
    # As uncertain as limits of ±0.8 µm.
    block = {"blocks": standard("mm", f"150 0 {0.0016 / ROOT_3}", discrete=True)}
    vernier = item("mm", "0", "150", resolution, absolute="0.2")
    return Trial("caliper", vernier, read("150", reading), block, **parameters).last.result


def test_example_s10_of_ea_4_02():
    result = caliper("150.10", "0.05")
    assert (result.value, result.u, result.U) == pytest.approx((0.1, 0.032340, 0.05931), abs=5e-6)
    assert result.k == pytest.approx(1.8339, abs=5e-5)


def test_one_rectangle_alone_has_its_own_factor():
    assert caliper("150.10", "0.05", mechanical="0", dt="0").k == pytest.approx(
        0.95 * ROOT_3, abs=1e-3
    )


def test_three_rectangles_of_a_size_are_no_trapezoid():
    assert caliper("150.01", "0.01", mechanical="0.005").k == 2


def test_a_caliper_in_inches():
    digital = item("in", "0", "6", "0.0005", absolute="0.001")
    run = Trial("caliper", digital, read("1.5", "1.5005"), INCH_BLOCKS, mechanical="0.0004")
    u = hypot(5e-6, hypot(0.00025, 0.0004, 1.5 * 11.5e-6 * 2, FILM_IN_INCHES) / ROOT_3)
    assert (run.last.result.value, run.last.result.u) == pytest.approx((0.000487, u))


def test_a_stack_adds_corrections_and_uncertainties_of_its_blocks():
    chosen = sample("micrometer")
    result = calculate(chosen.method, chosen.facts).sets[0].tests[0].points[-1].result
    # 20 mm and 5 mm. In µm: step, faces, temperature, expansion, drift and one film.
    limits = hypot(0.5, 0.15, 0.45, 25 * 11.5e-3 * 0.5, 25 * 2e-3 * 0.3, 0.04, 0.03)
    assert result.value == pytest.approx(25.002 - (20.00008 + 5.00004))
    assert result.u == pytest.approx(hypot(limits / ROOT_3, (0.07 + 0.06) / 2) / 1000)


def micrometer(of=ONE_TO_TWO):
    faces = {"flatness": "0.00002", "parallelism": "0.00004"}
    return Trial("micrometer", of, read("1.305", "1.30510"), INCH_BLOCKS, room="21", **faces)


def test_a_micrometer_in_inches_on_three_blocks():
    point = micrometer().last
    thermal = 1.305 * hypot(11.5e-6 * 0.5, 2e-6)
    limits = hypot(25e-6, 10e-6, 20e-6, thermal, FILM_IN_INCHES * sqrt(2))
    assert (point.result.value, point.result.u) == pytest.approx(
        (93e-6, hypot(limits / ROOT_3, 7e-6))
    )
    assert point.cells[1:3] == ("1.305007", "1.30510")


def test_a_micrometer_in_inches_gets_the_points_of_an_inch_set():
    run = micrometer()
    offered = [point.nominal for point in suggest_points(run.method, run.facts)]
    assert offered[:4] == ["1", "1.105", "1.21", "1.315"]


@pytest.mark.parametrize(("limit", "verdict"), [("1.1", "pass"), ("0.9", "fail")])
def test_a_micrometers_faces_are_judged_where_it_has_a_limit(limit, verdict):
    limited = replace(ONE_TO_TWO, properties=(Property("max_parallelism", limit, "um"),))
    assert micrometer(limited).outcome.verdict == verdict


def dial(inward, outward, *properties):
    rows = [
        TrialPoint("indication", "0", {"inward": "0", "outward": "0"}),
        TrialPoint("indication", "0.5", {"inward": inward, "outward": outward}),
    ]
    half_inch = item("in", "0", "0.5", "0.0001", absolute="0.001")
    half_inch = replace(half_inch, properties=properties)
    return Trial("dial-gauge", half_inch, rows, INCH_BLOCKS, base="0.2", stand="0.00004")


def test_a_dial_gauge_in_inches_is_compared_with_a_difference_of_stacks():
    run = dial("0.5002", "0.5004")
    limits = hypot(50e-6, 50e-6, 40e-6, 0.5 * 11.5e-6 * 0.5, FILM_IN_INCHES)
    result = run.last.result
    assert (result.value, result.u) == pytest.approx((0.000295, hypot(limits / ROOT_3, 4e-6, 2e-6)))
    assert run.figures["hysteresis"] == pytest.approx(0.0002)


def test_a_dial_gauge_fails_in_one_direction_although_its_mean_is_right():
    assert dial("0.4988", "0.5012").outcome.verdict == "fail"


def test_the_sample_of_a_dial_gauge():
    chosen = sample("dial-gauge")
    result = calculate(chosen.method, chosen.facts).sets[0].tests[0].points[-1].result
    # The 20 mm block less the 10 mm block, in µm.
    limits = hypot(1, 1, 1, 10 * 11.5e-3 * 0.5, 10 * 2e-3 * 0.3, 0.02, 0.02)
    assert result.value == pytest.approx(10.004 - 10.00008)
    assert result.u == pytest.approx(hypot(limits / ROOT_3, 0.035, 0.03) / 1000)


@pytest.mark.parametrize(
    ("name", "limit", "verdict"),
    [
        ("max_error_span", "0.00050", "pass"),
        ("max_error_span", "0.00049", "fail"),
        ("max_hysteresis", "0.00011", "pass"),
        ("max_hysteresis", "0.00009", "fail"),
    ],
)
def test_a_dial_gauges_span_of_error_and_hysteresis_are_judged(name, limit, verdict):
    # The errors run from none at zero to 0.5005 - 0.500005 in.
    assert dial("0.5004", "0.5005", Property(name, limit, "in")).outcome.verdict == verdict
