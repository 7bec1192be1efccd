"""No figure crosses from one function, range, frequency or channel to another."""

from dataclasses import replace
from decimal import Decimal

import pytest

from equipment.analysis.history import ErrorFound, Limitation
from equipment.analysis.ranges import Range, RangeKey
from equipment.analysis.standard import correction_at, drift_at, resolution_of
from labcal.errors import Refusal
from tests.equipment.analysis.builders import DAY, certificate, point, standard

DC_6, DC_60, AC_1K = ("DC voltage", "6 V"), ("DC voltage", "60 V"), ("AC voltage", "6 V", "1 kHz")
DC, AC = RangeKey("DCV"), RangeKey("ACV", conditions="1000 Hz")
RANGES = (
    Range("DC voltage", "6 V", "V", "-6", "6", resolution="0.001", drift="100 ppm"),
    Range("DC voltage", "60 V", "V", "-60", "60", resolution="0.01"),
    Range("AC voltage", "6 V", "V", "0", "6", "45 Hz to 1 kHz", "0.001"),
)


def line(key, low, high, correction, U="0.001", **more):
    return [point(reading, correction, U, key=key, **more) for reading in (low, high)]


def volts(year, *points, **fields):
    return replace(certificate(year, *points, unit="V"), **fields)


def everything(year=2025, **fields):
    points = [*line(DC_6, 1, 5, "0.001"), *line(DC_60, 5, 50, "0.02"), *line(AC_1K, 1, 5, "0.3")]
    return volts(year, *points, **fields)


def meter(*certificates, **options):
    return standard(*certificates or [everything()], unit="V", **options)


def correction(meter, value, key=DC, **more):
    return correction_at(meter, value, unit="V", day=DAY, key=key, **more)


@pytest.mark.parametrize("ranges", [(), RANGES])
@pytest.mark.parametrize(
    ("value", "key", "expected"),
    [(5, DC, 0.001), (20, DC, 0.02), (5, RangeKey("DCV", "60 V"), 0.02), (3, AC, 0.3)],
)
def test_each_key_has_its_own_correction(value, key, expected, ranges):
    assert correction(meter(ranges=ranges), value, key).value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("value", "key", "message"),
    [
        (5, RangeKey(), "Say which function of REF-1 is meant: DC voltage; AC voltage"),
        (5.5, DC, "5.5 V is out of range"),
        (100, DC, "No range covers 100 V"),
        (3, RangeKey("ACV", conditions="500 Hz"), r"no points for 3 V \(AC voltage, 500 Hz\)"),
        (3, RangeKey("DCV", "600 V"), "no points for 3 V"),
        (3, RangeKey("Ripple"), "no points for 3 V"),
    ],
)
def test_what_no_key_covers_is_refused_by_name(value, key, message):
    with pytest.raises(Refusal, match=message):
        correction(meter(), value, key)


def test_of_two_frequencies_one_must_be_named():
    points = [*line(AC_1K, 1, 5, 0), *line(("AC voltage", "6 V", "50 Hz"), 1, 5, 0)]
    with pytest.raises(Refusal, match=r"Give the conditions.*1 kHz; 50 Hz"):
        correction(meter(volts(2025, *points)), 3, RangeKey("ACV"))


def test_plain_points_say_nothing_of_a_frequency():
    with pytest.raises(Refusal, match="no points for 3 V"):
        correction(meter(volts(2025, *line((), 1, 5, 0))), 3, AC)


def test_points_without_a_range_are_in_those_of_the_register():
    only = volts(2025, *line(("DC voltage",), 1, 50, 0))
    with pytest.raises(Refusal, match="covers 1 V only"):
        correction(meter(only, ranges=RANGES), 3)


def test_each_function_follows_its_own_newest_certificate():
    known = meter(everything(2024), volts(2025, *line(AC_1K, 1, 5, "0.4")))
    assert correction(known, 3).certificate_ids == (2024,)
    assert correction(known, 3, AC).certificate_ids == (2025,)


def test_drift_is_that_of_the_same_function():
    later = volts(2025, *line(DC_6, 1, 5, "0.003"), *line(AC_1K, 1, 5, "0.9"))
    found = drift_at(meter(everything(2024), later), 3, unit="V", day=DAY, key=DC)
    assert found.size == pytest.approx(0.002)


def test_newer_points_of_an_unknown_function_are_not_passed_over():
    known = meter(everything(2024), volts(2025, *line((), 1, 5, 0)))
    with pytest.raises(Refusal, match="C-2025 of REF-1 does not say whether its points are DC"):
        correction(known, 3)


def test_probes_that_the_register_does_not_list_are_not_mixed():
    probes = (volts(y, *line((), 1, 5, 0, channel=c)) for y, c in [(2024, "A"), (2025, "B")])
    with pytest.raises(Refusal, match="Say which channel"):
        correction(meter(*probes), 3, RangeKey())


def test_a_range_has_its_own_drift():
    found = drift_at(meter(ranges=RANGES, declared_drift=1), 4, unit="V", day=DAY, key=DC)
    assert found.size == pytest.approx(0.0004)


@pytest.mark.parametrize(("value", "step"), [(5, 0.001), (20, 0.01)])
def test_a_range_has_its_own_resolution(value, step):
    found = resolution_of(meter(ranges=RANGES), unit="V", value=value, key=DC)
    assert found.size == pytest.approx(step / 2)


@pytest.mark.parametrize("low", [0, 1000])
def test_points_decades_apart_say_nothing_of_what_lies_between(low):
    points = point(low, 0, "0.01"), point("10.9e6", 0, "2000")
    box = standard(certificate(2025, *points, unit="ohm"), unit="ohm")
    with pytest.raises(Refusal, match="decades apart"):
        correction_at(box, 5000, unit="ohm", day=DAY)


def test_temperatures_are_never_decades_apart():
    probe = standard(certificate(2025, point("0.1", 0, "0.001"), point(420, 0, "0.02")))
    assert correction_at(probe, 20, unit="degC", day=DAY).U == 0.02


def test_a_limited_standard_is_refused_in_those_ranges_only():
    known = meter(everything(limited=(Limitation(*DC_60),)))
    assert correction(known, 3).value == pytest.approx(0.001)
    with pytest.raises(Refusal, match="DC voltage, range 60 V failed on certificate C-2025"):
        correction(known, 20)


def test_an_untested_range_does_not_fall_back_on_an_earlier_certificate():
    untested = (Limitation("AC voltage", reason="not_tested"),)
    known = meter(everything(2024), volts(2025, *line(DC_6, 1, 5, 0), limited=untested))
    with pytest.raises(Refusal, match="AC voltage was not tested"):
        correction(known, 3, AC)


@pytest.mark.parametrize(
    "found",
    [
        ErrorFound(certificate=volts(2026, *line(AC_1K, 1, 5, "0.2"))),
        ErrorFound(error=Decimal("0.1"), channel="AC voltage"),
    ],
)
def test_an_error_found_in_one_function_leaves_the_other_alone(found):
    known = meter().knowing(found)
    assert correction(known, 3, AC).value == pytest.approx(0.2)
    assert correction(known, 3).value == pytest.approx(0.001)


def test_a_finding_on_one_function_keeps_that_on_another():
    first = ErrorFound(certificate=volts(2026, *line(DC_6, 1, 5, "0.05")))
    second = ErrorFound(certificate=volts(2027, *line(AC_1K, 1, 5, "0.2")))
    assert correction(meter().knowing(first).knowing(second), 3).value == pytest.approx(0.05)


def by_specification(*found):
    ranges = tuple(replace(row, specification="0.1 %") for row in RANGES)
    known = meter(everything(conforms=True), ranges=ranges, used_by="specification")
    return known.knowing(ErrorFound(certificate=volts(2026, *found), finding=4))


def test_a_specified_range_that_the_evidence_passes_over_is_kept_and_marked():
    answer = correction(by_specification(*line(DC_6, 1, 5, "0.05")), 20)
    assert (answer.value, [mark.finding for mark in answer.not_recomputed]) == (0, [4])


def test_beyond_the_evidence_in_a_range_that_failed_the_error_is_unknown():
    with pytest.raises(Refusal, match="is not known at 5 V"):
        correction(by_specification(*line(DC_6, 1, 3, "0.05")), 5)


def test_beyond_the_evidence_in_a_range_that_conformed_the_figures_stand():
    known = by_specification(*line(DC_6, 1, 3, "0.0005"), *line(DC_60, 5, 50, "0.5"))
    assert [mark.why_unknown for mark in correction(known, 5).not_recomputed] == [""]


def test_a_finding_on_one_range_keeps_that_on_another():
    first = ErrorFound(certificate=volts(2026, *line(DC_6, 1, 5, "0.05")))
    second = ErrorFound(certificate=volts(2027, *line(DC_60, 5, 50, "0.2")))
    assert correction(meter().knowing(first).knowing(second), 3).value == pytest.approx(0.05)
