from decimal import Decimal
from pathlib import Path

import pytest

from equipment.analysis.standard import correction_at
from equipment.standards.columns import DoubtfulColumns
from equipment.standards.pasted import as_table, read_points
from labcal.errors import Refusal
from tests.equipment.analysis.builders import DAY, certificate, standard


def figures(text, *names, unit="°C", **options):
    points = read_points(text, unit=unit, **options).points
    return [" ".join(str(getattr(point, name)) for name in names) for point in points]


@pytest.mark.parametrize(
    "text",
    [
        "Reading\tCorrection\tU\n-20.07\t+0.19\t0.01\n0.00\t0.10\t0.02",
        "Indication [°C];Error [K];U (k=2)\n−20,07;−0,19;±0,01\n0,00;-0,10;±0,02",
        "Results\n\nreference,reading,expanded uncertainty\n-19.88,-20.07,0.01\n0.10,0.00,0.02",
        "True value\tError\tU\n-19.88\t-0.19\t0.01\n0.10\t-0.10\t0.02",
        "-20.07 +0.19 0.01\n0.00 +0.10 0.02",
    ],
)
def test_the_same_certificate_however_it_is_laid_out(text):
    assert figures(text, "reading", "correction", "U", "k") == [
        "-20.07 0.19 0.01 2",
        "0.00 0.10 0.02 2",
    ]


def test_weights_with_their_uncertainty_in_milligrams():
    text = "Marking\tNominal (g)\tConventional mass (g)\tU (mg)\tk\n20*\t20\t19.999987\t0.020\t1.99"
    assert figures(text, "channel", "reading", "correction", "U", "k", unit="g") == [
        "20* 20 -0.000013 0.000020 1.99"
    ]


def test_as_found_and_as_left_read_back_from_the_correction_form():
    text = "Probe\tReading\tError as found\tError as left\tU, k = 3\nA\t0.0\t0.5\t0.1\t0.2"
    assert figures(text, "as_found", "correction", "k") == ["-0.5 -0.1 3"]
    points = read_points(text, unit="°C").points
    assert read_points(as_table(points, []), unit="°C").points == points


def test_resistances():
    (point,) = read_points("t (°C)\tR (Ω)\n0.0100\t100.0096", unit="°C").resistances
    assert (str(point.temperature), str(point.resistance)) == ("0.0100", "100.0096")


def test_what_was_assumed_or_left_out_is_noted():
    assert "read as: reading, correction, U" in read_points("0 0.1 0.2", unit="g").notes[0]
    assert "“Remark”" in read_points("Reading;Error;U;Remark\n0;1;1;ok", unit="g").notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Reading;Deviation;U\n0;1;1", "does not give the sign"),
        ("Reading;Correction\n0;1", "Row 2 has no expanded uncertainty"),
        ("Reading;Correction;U\n0;x;1", "Row 2, Correction: “x” is not a number"),
        ("Reading;Correction;U\n0;1;-1", "Row 2: An expanded uncertainty"),
        ("Reading;Correction;U (g)\n0;1;1", "g cannot be converted to °C"),
        ("Reference;Reading;Correction;U\n0.00;0.10;0.10;1", "Check figures and sign"),
        ("0 1", "Put headings"),
    ],
)
def test_refusals_name_the_place(text, message):
    with pytest.raises(Refusal, match=message):
        read_points(text, unit="°C")


@pytest.mark.parametrize(
    "headings",
    [
        "Set point;Reference temperature;UUT reading;U",
        "Nominal;Standard reading;Instrument reading;Expanded uncertainty (95 %)",
        "Test point;Applied (°C);Unit under test (°C);Uncertainty ±",
        "Target;Master;DUT;U95",
        "Setting;Actual temp.;Displayed temp.;MU",
        "Nominal value;Mean true value;Measured value;Uncertainty of measurement",
        "Calibration point;Reference thermometer;As found;U",
        "Set point;Reference;Probe;U",
        "Set point;Reference;Standard reading;U",
        "Sollwert;Bezugswert;Anzeige Prüfling;Erweiterte Messunsicherheit",
        "Prüfpunkt;Referenztemperatur in °C;Istwert;Messunsicherheit U",
        "Consigne;Température de l'étalon;Valeur lue;Incertitude élargie",
        "Valor nominal;Lectura del patrón;Indicación del instrumento;Incertidumbre expandida",
    ],
)
def test_headings_are_known_by_their_parts(headings):
    text = f"{headings}\n100;99.98;100.30;0.01"
    assert figures(text, "reading", "correction", "as_found") == ["100.30 -0.32 None"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Applied;As found;As left;U\n50.0;50.4;50.1;0.1", "50.1 -0.1 -0.4"),
        ("Applied;As found;As left;U\n50.0;50.4;-;0.1\n9.0;9.2;9.0;0.1", "50.4 -0.4 None"),
        ("No.;Reference;Reading;Deviation;Tolerance;U\n1;50.0;50.1;0.1;1;0.1", "50.1 -0.1 None"),
        ("Reading;Deviation (Ref - UUT);U\n50.1;-0.1;0.1", "50.1 -0.1 None"),
        ("Standard;Reading;Error;U\nPt100;50.1;0.1;0.1", "50.1 -0.1 None"),
    ],
)
def test_values_and_neighbours_settle_a_heading(text, expected):
    assert figures(text, "reading", "correction", "as_found")[0] == expected


@pytest.mark.parametrize(
    ("text", "unit", "column"),
    [
        ("Set point;Reference;Ambient temperature;U\n100;99.9;23;1", "°C", 2),
        ("Nominal;Measured;U\n10;10.1;1", "mm", 1),
        ("Sollwert;Anzeige;U\n10;10.1;1", "V", 0),
        ("Reference;As found;U\n100;0.1;1", "°C", 1),
        ("Applied;Reference;Reading;U\n10;10.1;10.2;1", "V", 1),
        ("Nominal (g);Error (mg);U (mg)\n100;0.12;0.05", "g", 1),
        ("Nennmaß (mm);Abweichung (µm);U (µm)\n100;0.12;0.05", "mm", 1),
        ("Stage;Reading;Error;U\nAs found;1;1;1\nAs left;1;0;1", "V", 0),
    ],
)
def test_a_doubtful_column_is_a_question(text, unit, column):
    with pytest.raises(DoubtfulColumns) as raised:
        read_points(text, unit=unit)
    assert [doubt.column for doubt in raised.value.doubts] == [column]


@pytest.mark.parametrize(
    "text",
    [
        "Set point;Reference;UUT;U\n100;99.98;;0.01",
        "Set point;Reference;UUT;U\n100;99.98;n/a;0.01\n0;0.01;0.25;0.01",
        "Reference;UUT;Error as found;U\n;100.30;0.5;0.01\n0.01;0.25;0.5;0.01",
        "Reading as left;Error as found;U\n100.30;0.5;0.01",
    ],
)
def test_no_other_figure_stands_in_for_a_missing_one(text):
    with pytest.raises(Refusal, match="Row 2 has no"):
        read_points(text, unit="°C")


WEIGHT = "Nominal (g);Conventional mass (g);{} (mg);U (mg)\n100;100.00012;{};0.05"


@pytest.mark.parametrize("error", ["+0.12", "-0.12"])
def test_a_weights_mass_settles_the_sign_of_its_error(error):
    text = WEIGHT.format("Error", error)
    assert figures(text, "reading", "correction", unit="g", measure=True) == ["100 0.00012"]


@pytest.mark.parametrize(
    "text",
    [
        WEIGHT.format("Correction", "-0.12"),
        WEIGHT.format("Error", "0.50"),
        "Reference;Reading as found;Error as found;Reading;U\n5.00;5.20;-0.20;5.00;0.1",
    ],
)
def test_columns_that_contradict_each_other_are_refused_by_row(text):
    with pytest.raises(Refusal, match=r"Row 2.* correction of"):
        read_points(text, unit="g")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Reference;Error (%);U (%)\n1000;0.2;0.1", "1002 -2 1"),
        ("Reading;Correction (ppm);U (µV/V)\n-10;5;2", "-10.00000 -0.00005 0.00002"),
        ("Reference;Reading;Error % of reading;U\n98.0;100.0;2.0;0.5 %", "100.0 -2 0.49"),
    ],
)
def test_relative_figures_are_shares_of_the_value(text, expected):
    (found,) = figures(text, "reading", "correction", "U", unit="V")
    assert [*map(Decimal, found.split())] == [*map(Decimal, expected.split())]


def test_percent_is_a_share_on_a_certificate_in_ppm():
    assert figures("Reading;Error (%);U\n500;2;1", "correction", unit="ppm") == ["-10"]


@pytest.mark.parametrize(("heading", "U"), [("Doubt (± mm)", "0.002"), ("U (micrometer)", "2E-6")])
def test_a_chosen_column_keeps_the_unit_of_its_heading(heading, U):
    pasted = read_points(f"Reading;Error;{heading}\n1;0;2", unit="m", columns={heading: "U"})
    assert Decimal(U) == pasted.points[0].U


def test_percent_is_no_share_on_a_hygrometers_certificate():
    assert figures("Reading;Error (%);U (%)\n50;2;1", "correction", unit="%rh") == ["-2"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Reading;Error (% FS);U\n5;1;1", "share of the range"),
        ("Reading;Error;U (%)\n0;1;1", "other than zero"),
        ("Reading;Error;U\n600 mV;0.1;0.01", "may be in mV or in V"),
    ],
)
def test_a_figure_of_unknown_scale_is_refused(text, message):
    with pytest.raises(Refusal, match=message):
        read_points(text, unit="V")


METER = """Function;Range;Frequency (Hz);Applied;Reading;U
DC voltage;600 mV;;600.00 mV;600.02 mV;12 µV
AC voltage;6 V;1000;5.0000 V;4.9980 V;0.9 mV
Resistance;6 kΩ;;5.0000 kΩ;5.0010 kΩ;0.2 Ω"""


def test_a_meters_points_keep_their_function_range_conditions_and_unit():
    names = ("function", "range", "conditions", "correction", "U", "unit")
    assert figures(METER, *names, unit="V") == [
        "DC voltage 600 mV  -0.02 0.012 mV",
        "AC voltage 6 V 1000 Hz 0.0020 0.0009 ",
        "Resistance 6 kΩ  -0.0010 0.0002 kΩ",
    ]


def test_a_meters_points_read_back_from_the_correction_form():
    points = read_points(METER, unit="V").points
    assert read_points(as_table(points, []), unit="V").points == points


def test_an_uncertainty_can_have_its_own_column_of_units():
    text = "Reading;Error;Unit;U;U unit\n600;1;mV;12;µV"
    assert figures(text, "U", "unit", unit="V") == ["0.012 mV"]


def test_the_table_in_the_manual():
    manual = (Path(__file__).parents[3] / "docs" / "standards.md").read_text("utf-8")
    points = read_points(manual.split("```text\n")[1].split("```")[0], unit="°C").points
    answer = correction_at(standard(certificate(2025, *points)), 5.70, unit="°C", day=DAY)
    assert f"a correction of {answer.value:+.5f} °C with U = {answer.U} °C" in manual
