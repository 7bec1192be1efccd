from datetime import date

import pytest

from equipment.dcc.xml import MAX_BYTES
from equipment.standards.dcc_results import read_dcc
from labcal.errors import Refusal
from labcal.units.dsi import unit_from_dsi
from tests.equipment.dcc.documents import comparison, dcc, quantity, table


def figures(data, *names):
    points = read_dcc(data).certificate.points
    return [tuple(str(getattr(point, name)) for name in names) for point in points]


def test_errors_become_corrections_with_their_written_digits():
    read = read_dcc(dcc(comparison()))
    assert (read.certificate.number, read.certificate.date) == ("EX-7", date(2025, 3, 1))
    assert (read.document.laboratory, read.notes) == ("Exämple Metrology", ())
    assert figures(dcc(comparison()), "reading", "correction", "U", "k") == [
        ("0.10", "-0.10", "0.04", "2"),
        ("49.80", "0.20", "0.04", "2.1"),
    ]


def test_as_found_goes_to_its_own_channel():
    before = comparison("0.90 0.80", "0.90 50.80", channel="Probe B")
    data = dcc(comparison(channel="Probe A"), comparison(channel="Probe B"), before=[before])
    assert figures(data, "channel", "as_found")[1:] == [
        ("Probe A", "None"),
        ("Probe B", "-0.90"),
        ("Probe B", "-0.80"),
    ]


def test_unmarked_tables_over_one_range_are_not_mixed():
    data = dcc(comparison(name="Inner"), comparison(name="Outer"))
    assert figures(data, "channel") == [("Inner",), ("Inner",), ("Outer",), ("Outer",)]


def test_a_weight_is_corrected_by_measured_minus_nominal():
    weight = table(
        quantity("nominalValue", "100", r"\gram"),
        quantity("measuredValue", "0.09999996", r"\kilogram", U="5E-8", k="1.98"),
    )
    (point,) = read_dcc(dcc(weight, item="Weight")).certificate.points
    assert (float(point.correction), float(point.U)) == (-0.00004, 0.00005)


def test_an_error_that_disagrees_with_its_columns_is_pointed_out():
    (note,) = read_dcc(dcc(comparison("0.10 -0.50"))).notes
    assert "Row 2: reference − reading is +0.20 °C" in note


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (dcc(comparison("-0.10 0.20")), "the sign of corrections"),
        (dcc(comparison(U="")), "states no uncertainty"),
        (dcc(comparison(U="1 2 3")), "2 values have 3 uncertainties"),
        (dcc(comparison(U="-1")), "cannot be negative"),
        (dcc(comparison("0,10 -0,20")), "“0,10” on line 12 is not a number"),
        (dcc(comparison("NaN 1")), "“NaN” on line 12 is not a number"),
        (dcc(comparison(measured="1")), "columns have 1 and 2 values"),
        (dcc(comparison()).replace(b"kelvin", b"furlong"), r"unit \\furlong is unknown"),
        (dcc(comparison()).replace(b"kelvin", b"gram"), "cannot be converted"),
        (dcc(comparison()).replace(b"2025-03-01", b"01.03.2025"), "is not a date"),
        (dcc(comparison())[:-9], "not well-formed"),
        (b"", "not well-formed"),
        (b"<html/>", "root element is html"),
        (b"%PDF-1.7", "This is a PDF"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_used_is_named(data, message):
    with pytest.raises(Refusal, match=message):
        read_dcc(data)


def test_entities_are_refused_unread(tmp_path):
    (private := tmp_path / "private.txt").write_text("private words")
    doctype = f'?><!DOCTYPE d [<!ENTITY e SYSTEM "{private.as_uri()}">]>'.encode()
    with pytest.raises(Refusal, match="DOCTYPE"):
        read_dcc(dcc(comparison()).replace(b"?>", doctype).replace(b"EX-7", b"&e;"))


def test_size_is_limited():
    with pytest.raises(Refusal, match="at most 20 MB"):
        read_dcc(b" " * (MAX_BYTES + 1))


@pytest.mark.parametrize(
    ("dsi", "unit"),
    [
        (r"\milli\gram", "mg"),
        (r"\minute\tothe{-1}", "min^-1"),
        (r"\metre\per\second\tothe{2}", "m*s^-2"),
        (r"\kilogram\metre\tothe{-1}\second\tothe{-2}", "Pa"),
        (r"\degreeCelsius", "°C"),
        (r"\one", ""),
        ("|inch", "inch"),
    ],
)
def test_units(dsi, unit):
    assert unit_from_dsi(dsi) == unit
