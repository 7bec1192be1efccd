"""PTB's good-practice examples, which are not ours to ship."""

import os
from datetime import date
from pathlib import Path

import pytest

from equipment.analysis.curves.callendar import fit_callendar
from equipment.standards.dcc_results import read_dcc

FOLDER = os.environ.get("LABCAL_TEST_DCC_DIR")
pytestmark = pytest.mark.skipif(not FOLDER, reason="LABCAL_TEST_DCC_DIR does not name PTB's files")


def example(name):
    return read_dcc(Path(FOLDER, "examples", f"dcc_gp_{name}.xml").read_bytes())


def column(read, name):
    return " ".join(str(getattr(point, name)) for point in read.certificate.points)


@pytest.mark.parametrize("name", ["simplified", "typical", "typical_adjustment", "extensive"])
def test_temperature(name):
    read = example(f"temperature_{name}_v12")
    assert (read.certificate.unit, read.certificate.date) == ("°C", date(1957, 8, 13))
    assert (read.document.laboratory, read.notes) == ("Kalibrierfirma GmbH", ())
    assert column(read, "reading") == "33.17 100.06 175.21 250.16 319.92"
    assert column(read, "correction") == "-0.072 -0.089 -0.107 0.009 0.084"
    assert column(read, "U").split() == ["0.061"] * 5


def test_adjustment():
    read = example("temperature_typical_adjustment_v12")
    assert column(read, "as_found") == "-0.105 -0.323 0.199 0.271 -0.199"
    assert (read.document.valid_until, read.document.conformity) == (date(1959, 10, 22), "pass")


def test_humidity_takes_its_uncertainty_from_the_other_alternative():
    read = example("humidity_v1.0")
    assert read.certificate.unit == "%"
    assert column(read, "correction") == "0.4 0.1 -0.3 -1.1 -1.2 -0.6 0.3"
    assert column(read, "U") == "0.6 0.8 1.0 1.1 1.0 0.8 0.6"


def test_resistances_reproduce_the_stated_coefficients():
    read = example("temperatur_resistance_v12")
    fit = fit_callendar([(float(p.temperature), float(p.resistance)) for p in read.resistances])
    assert pytest.approx(100.0225, abs=2e-4) == fit.R0
    assert pytest.approx(0.0039155, abs=5e-7) == fit.A
    assert read.certificate.points == ()
    (curve,) = read.certificate.curves
    assert [str(value) for _, value in curve.listed()] == ["100.0225", "0.0039155", "-6.469E-7"]
    assert float(curve.uncertainty_at(0).U) == pytest.approx(0.010, abs=5e-4)
