"""The forms that DCCs take outside the good-practice examples."""

from decimal import Decimal

import pytest

from equipment.analysis.ranges import Range
from equipment.standards.dcc_results import DoubtfulTables, read_dcc
from labcal.errors import Refusal
from tests.equipment.dcc.documents import comparison, dcc, quantity, table

BAR, GRAM, VOLT, OHM = r"\bar", r"\gram", r"\volt", r"\ohm"


def points(data, *names, **options):
    found = read_dcc(data, **options).certificate.points
    return [" ".join(str(getattr(p, n)) for n in names or ("reading", "correction")) for p in found]


def nominal_and_measured(unit, *more, item=""):
    values = quantity("nominalValue", "2", unit), quantity("measuredValue", "2.03", unit, U="0.01")
    return dcc(table(*values, *more), item=item)


def point(applied, shown, name="Results", unit=BAR):
    reference = quantity("referenceValue", applied, unit)
    return table(reference, quantity("measuredValue", shown, unit, U="0.01"), name=name)


@pytest.mark.parametrize(
    ("item", "unit", "error", "measure", "expected"),
    [
        ("Pressure gauge", BAR, "", None, "2.03 -0.03"),
        ("X-1", BAR, "0.03", None, "2.03 -0.03"),
        ("X-1", BAR, "-0.03", None, "2 0.03"),
        ("X-1", GRAM, "", False, "2.03 -0.03"),
        ("X-1", GRAM, "", True, "2 0.03"),
        ("Analytical balance", GRAM, "0.03", None, "2.03 -0.03"),
        ("Weight, class F1", GRAM, "0.03", None, "2 0.03"),
        ("Gauge block", r"\milli\metre", "-0.03", None, "2 0.03"),
    ],
)
def test_the_sign_follows_the_item_and_the_stated_error(item, unit, error, measure, expected):
    stated = [quantity("measurementError", error, unit)] if error else []
    assert points(nominal_and_measured(unit, *stated, item=item), measure=measure) == [expected]


@pytest.mark.parametrize(
    ("item", "measure"), [("X-1", None), ("Voltage calibrator", False), ("Weight", False)]
)
def test_an_uncertain_sign_is_asked_about(item, measure):
    with pytest.raises(DoubtfulTables, match="signs are opposite"):
        read_dcc(nominal_and_measured(VOLT, item=item), measure=measure)


@pytest.mark.parametrize(
    ("meaning", "expected"), [("reading", "2.03 -0.03"), ("reference", "2 0.03")]
)
def test_an_answer_settles_the_sign(meaning, expected):
    assert points(nominal_and_measured(VOLT), columns={"measuredValue": meaning}) == [expected]


def test_the_deviation_of_a_gauge_block_has_no_certain_sign():
    unit = r"\milli\metre"
    block = table(
        quantity("nominalValue", "50", unit),
        quantity("measurementError", "0.12", r"\micro\metre", U="0.05"),
    )
    with pytest.raises(DoubtfulTables, match="does not give the sign"):
        read_dcc(dcc(block, item="Gauge block"))
    assert points(dcc(block), columns={"measurementError": "correction"}) == ["50 0.00012"]


def test_a_list_for_each_point_makes_one_table():
    steps = [("0.00", "0.00"), ("5.00", "5.02"), ("0.00", "0.01")]
    data = dcc(*(point(*step, name=f"Point {n}") for n, step in enumerate(steps)))
    assert points(data, "correction", "channel") == ["0.00 ", "-0.02 ", "-0.01 "]


def test_the_way_up_and_the_way_down_are_one_channel():
    data = dcc(point("0 5", "0.0 5.1", "Increasing"), point("5 0", "5.2 0.1", "Decreasing"))
    assert points(data, "channel") == [""] * 4


def test_numbered_channels_are_no_points():
    data = dcc(point("5", "5.0", "Channel 1"), point("5", "5.0", "Channel 2"))
    assert points(data, "channel") == ["Channel 1", "Channel 2"]


@pytest.mark.parametrize("prefix", [b"", b"lab_"])
def test_the_prefix_of_a_ref_type_does_not_matter(prefix):
    assert points(dcc(comparison()).replace(b"basic_", prefix)) == ["0.10 -0.10", "49.80 0.20"]


def test_a_list_shares_its_unit_and_uncertainty():
    shown = (
        "<quantity><name><content>Anzeige</content></name><si:list><si:realList>"
        r"<si:listUnit>\bar</si:listUnit><si:listUnivariateUnc><si:expandedUnc>"
        "<si:uncertainty>0.02</si:uncertainty><si:coverageFactor>2</si:coverageFactor>"
        "</si:expandedUnc></si:listUnivariateUnc><si:real><si:value>1.01</si:value></si:real>"
        "<si:real><si:value>2.03</si:value></si:real></si:realList></si:list></quantity>"
    )
    data = dcc(table(quantity("", "1.00 2.00", BAR, name="Bezugswert"), shown))
    assert points(data, "correction", "U") == ["-0.01 0.02", "-0.03 0.02"]


@pytest.mark.parametrize(
    ("unit", "error", "U"), [(r"\percent", "0.2", "0.1"), (r"\one", "2E-3", "1E-3")]
)
def test_a_relative_error_is_a_share_of_the_reference(unit, error, U):
    relative = quantity("measurementError", error, unit, U=U)
    data = dcc(table(quantity("referenceValue", "1000", VOLT), relative))
    assert points(data, "reading", "correction", "U") == ["1002 -2 1"]


def test_an_unknown_column_is_asked_about_by_name():
    data = dcc(
        table(quantity("", "1.0", BAR, name="Rig"), quantity("", "1.1", BAR, "0.1", name="UUT"))
    )
    with pytest.raises(DoubtfulTables, match=r"“Rig” \(1.0 bar\)"):
        read_dcc(data)
    assert points(data, columns={"Rig": "reference"}) == ["1.1 -0.1"]
    with pytest.raises(Refusal, match="no column “Rag”"):
        read_dcc(data, columns={"Rag": "reference"})


def test_points_take_the_registers_function_and_range_and_their_frequency():
    frequency = quantity("", "50", r"\hertz", name="Frequency")
    values = quantity("referenceValue", "1", VOLT), quantity("measuredValue", "1.1", VOLT, U="0.1")
    data = dcc(table(frequency, *values, name="AC voltage, range 10 V"))
    ranges = [Range(function="AC voltage", name=name, unit="V") for name in ("10 V", "100 V")]
    found = points(data, "function", "range", "conditions", ranges=ranges)
    assert found == ["AC voltage 10 V 50 Hz"]


def sensor(applied, signals, **coefficients):
    stated = (quantity("", value, r"\one", name=name) for name, value in coefficients.items())
    return read_dcc(dcc(table(applied, signals), table(*stated, name="Coefficients")))


def pt100(**coefficients):
    """The resistances are those of IEC 60751."""
    temperatures = quantity("referenceValue", "0.000 100.000 200.000")
    ohms = quantity("measuredValue", "100.000 138.506 175.856", OHM, U="0.008")
    return sensor(temperatures, ohms, R0="100", **coefficients)


def test_callendar_van_dusen_coefficients_become_a_curve():
    (curve,) = pt100(A="3.9083E-3", B="-5.775E-7").certificate.curves
    assert curve.value_at(119.397) == pytest.approx(50, abs=1e-3)
    assert float(curve.uncertainty_at(0).U) == pytest.approx(0.008 / 0.39083, abs=1e-4)


def test_coefficients_that_miss_the_table_are_left_out():
    read = pt100(A="3.9183E-3", B="-5.775E-7")
    assert read.certificate.curves == ()
    assert "do not give 138.506" in read.notes[-1]


def test_its90_coefficients_become_a_curve():
    """Wr is 1.89279768 at the tin point and 2.56891730 at the zinc point."""
    temperatures = quantity("referenceValue", "0.010 231.928 419.527", U="0.002")
    ohms = quantity("measuredValue", "25.00000 47.31771 64.21901", OHM)
    (curve,) = sensor(temperatures, ohms, RTPW="25", a8="-1E-4", b8="0").certificate.curves
    assert (curve.kind, curve.sub_range) == ("its90", "zinc")


def test_the_table_settles_the_order_of_a_polynomial():
    forces = quantity("referenceValue", "10.00 20.00 30.00", r"\kilo\newton")
    signals = quantity("measuredValue", "0.5010 1.0040 1.5090", r"\milli\volt\per\volt", U="0.0002")
    (curve,) = sensor(forces, signals, A="0.00001", B="0.05").certificate.curves
    assert curve.coefficients == {"c0": 0, "c1": Decimal("0.05"), "c2": Decimal("0.00001")}


def test_a_resistors_reference_and_measured_values_are_asked_about():
    with pytest.raises(DoubtfulTables, match="signs are opposite"):
        read_dcc(dcc(point("100", "100.02", unit=OHM), item="Standard resistor"))


def test_two_pieces_of_one_nominal_value_are_not_mixed():
    values = quantity("nominalValue", "2", GRAM), quantity("measuredValue", "2.01", GRAM, U="0.01")
    data = dcc(table(*values, name="2 g"), table(*values, name="2 g*"), item="Set of weights")
    assert points(data, "channel") == ["2 g", "2 g*"]


def test_results_outside_the_accredited_scope_are_pointed_out():
    mark = '<measurementMetaData><metaData refType="labcal_outsideScope"/></measurementMetaData>'
    (note,) = read_dcc(dcc(comparison().replace("</list>", f"{mark}</list>"))).notes
    assert "outside the laboratory's accredited scope" in note


def test_units_are_read_in_shift_jis():
    text = dcc(point("1.0", "1.1")).decode().replace("utf-8", "Shift_JIS").replace("ä", "a")
    assert points(text.encode("shift_jis")) == ["1.1 -0.1"]


def test_an_unknown_unit_in_every_column_is_named():
    with pytest.raises(Refusal, match="furlong is unknown"):
        read_dcc(dcc(point("1.0", "1.1", unit=r"\furlong")))
