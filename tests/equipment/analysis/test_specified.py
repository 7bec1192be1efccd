"""A calibrator that is used by its specification."""

from dataclasses import replace
from datetime import date

import pytest

from equipment.analysis.history import Limitation
from equipment.analysis.ranges import Range, RangeKey
from equipment.analysis.standard import correction_at, drift_at, largest_uncertainty
from labcal.errors import Refusal
from tests.equipment.analysis.builders import DAY, certificate, point, standard

DC_3 = Range("DC voltage", "3.3 V", "V", "-3.3", "3.3", confidence="99 %")
AC_33 = Range("AC voltage", "33 V", "V", "0", "33")
RANGES = (
    replace(DC_3, specification="9 ppm + 2 µV", period="90 days"),
    replace(DC_3, specification="11 ppm + 2 µV", period="1 year"),
    replace(AC_33, conditions="45 Hz to 10 kHz", specification="150 ppm + 600 µV"),
    replace(AC_33, conditions="10 kHz to 20 kHz", specification="240 ppm + 600 µV"),
)
DC = RangeKey("DCV")


def conformity(year=2025, *points, conforms=True, **fields):
    return replace(certificate(year, *points, unit="V"), conforms=conforms, **fields)


def calibrator(*certificates):
    certificates = certificates or [conformity()]
    return standard(*certificates, unit="V", ranges=RANGES, used_by="specification")


def ac(frequency):
    return RangeKey("ACV", conditions=frequency)


def found(source, key=DC, day=DAY):
    return correction_at(source, 2, unit="V", day=day, key=key)


@pytest.mark.parametrize(("day", "limit"), [(date(2025, 5, 30), 20e-6), (date(2025, 5, 31), 24e-6)])
def test_the_row_is_that_of_the_time_since_calibration(day, limit):
    assert found(calibrator(), day=day).u == pytest.approx(limit / 2.5758, rel=1e-4)


@pytest.mark.parametrize(("frequency", "limit"), [("1 kHz", 900e-6), ("15 kHz", 1080e-6)])
def test_without_a_confidence_the_band_is_rectangular(frequency, limit):
    answer = found(calibrator(), ac(frequency))
    assert answer.distribution == "rectangular"
    assert answer.u == pytest.approx(limit / 3**0.5)


def test_the_certificates_corrections_are_not_applied():
    answer = found(calibrator(conformity(2025, point(2, "0.00001", key=("DC voltage",)))))
    assert answer.value == 0
    assert "“11 ppm + 2 µV”, at 99 %" in answer.source


def test_a_range_that_names_no_function_says_nothing_of_a_frequency():
    source = replace(calibrator(), ranges=(Range(unit="V", maximum="10", specification="5 ppm"),))
    assert found(source).u == pytest.approx(10e-6 / 3**0.5)
    with pytest.raises(Refusal, match="does not say that it holds at 1 kHz"):
        found(source, ac("1 kHz"))


def test_drift_is_not_counted_twice():
    assert drift_at(calibrator(), 2, unit="V", day=DAY, key=DC).size == 0


def test_the_largest_uncertainty_is_the_widest_specification():
    assert largest_uncertainty(calibrator(), unit="V", day=DAY) == pytest.approx(33 * 240e-6 + 6e-4)


@pytest.mark.parametrize(
    ("history", "question", "message"),
    [
        ([conformity(2024), conformity(conforms=False)], {}, "does not say that it conforms"),
        ([conformity(2024)], {}, "549 days after calibration"),
        ([conformity()], {"key": RangeKey()}, "Which function"),
        ([conformity()], {"key": ac("50 kHz")}, "No range covers 2 V"),
        ([conformity(2025, point(2, 0, key=("AC voltage",)))], {}, "no certificate covers 2 V"),
        ([conformity(2025, point(2, 0, test="dc"))], {}, "does not say whether its points"),
    ],
)
def test_refusals(history, question, message):
    with pytest.raises(Refusal, match=message):
        found(calibrator(*history), **question)


def test_a_failure_at_one_frequency_bars_its_band_only():
    source = calibrator(conformity(limited=(Limitation("AC voltage", "33 V", "1 kHz"),)))
    assert found(source, ac("15 kHz")).value == 0
    with pytest.raises(Refusal, match="1 kHz failed"):
        found(source, ac("400 Hz"))


def test_a_later_certificate_for_one_function_leaves_the_statement_on_the_others():
    source = calibrator(conformity(2024), conformity(2025, point(2, 0, key=("DC voltage",))))
    assert found(source, ac("1 kHz")).certificate_ids == (2024,)


def test_pieces_used_by_their_class_count_at_their_nominal_values():
    pieces = replace(certificate(2025, point(100, "0.002"), point(50, 0), unit="g"), conforms=True)
    limits = (Range(unit="g", specification="50 ppm"),)
    box = standard(pieces, unit="g", discrete=True, ranges=limits, used_by="specification")
    load = correction_at(box, 150, unit="g", day=DAY)
    assert load.value == 0
    assert load.u == pytest.approx(0.0075 / 3**0.5)
