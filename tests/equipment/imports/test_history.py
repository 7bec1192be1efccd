from datetime import date
from decimal import Decimal

import pytest

from equipment.history.validity import standard_on
from equipment.models import CalibrationRecord
from equipment.standards.services import withdraw_record
from labcal.errors import Forbidden
from tests.equipment.imports.importing import faults, imported, preview
from tests.support.register import make_item

HISTORY = """\
Standard;Certificate no.;Laboratory;Date;Valid until;Reading (°C);Error (mK);U (k = 2)
ref-1;C-24;Example Institute;01.03.2024;01.03.2025;-20,00;-70;0,04
;;;;;50,00;+10;0,03
REF-1;C-25;Example Institute;01.03.2025;01.03.2026;-20,00;-100;0,04
REF-1;C-25;Example Institute;01.03.2025;01.03.2026;50,00;0;0,03
"""


@pytest.fixture(autouse=True)
def standard(technician):
    return make_item(technician, asset_tag="REF-1", use="standard")


def test_certificates_wait_for_a_manager_and_come_in_once(technician):
    assert imported(technician, HISTORY, "history") == "2 new certificates."
    record = CalibrationRecord.objects.get(number="C-24")
    assert (record.status, record.calibrated_on) == ("pending", date(2024, 3, 1))
    assert [(p.reading, p.correction, p.U, p.k) for p in record.calibration_points] == [
        (Decimal("-20.00"), Decimal("0.07"), Decimal("0.04"), 2),
        (Decimal("50.00"), Decimal("-0.01"), Decimal("0.03"), 2),
    ]
    assert imported(technician, HISTORY, "history") == "0 new certificates, 2 already there."
    assert preview(technician, HISTORY.replace("-70", "-71"), "history").counts.kept == 1


def test_a_manager_can_accept_them_with_the_import(technician, manager, standard):
    with pytest.raises(Forbidden):
        imported(technician, HISTORY, "history", accept="now")
    imported(manager, HISTORY, "history", accept="now")
    known = standard_on(standard, date(2025, 9, 1))
    assert [each.number for each in known.standard.certificates] == ["C-24", "C-25"]

    withdraw_record(manager, known.records[0], "The lab recalled it.")
    assert preview(manager, HISTORY, "history").counts.new == 0


def test_a_missing_coverage_factor_is_asked_for(technician):
    text = HISTORY.replace("U (k = 2)", "U")
    assert preview(technician, text, "history").question.option == "k"
    imported(technician, text, "history", k="1")
    assert CalibrationRecord.objects.first().calibration_points[0].k == 1


def corrections():
    record = CalibrationRecord.objects.earliest("calibrated_on")
    return [point.correction for point in record.calibration_points]


def test_a_deviation_is_not_given_a_sign_by_guessing(technician):
    text = HISTORY.replace("Error (mK)", "Deviation (mK)")
    assert preview(technician, text, "history").question.option == "sign"
    imported(technician, text, "history", sign="correction")
    assert corrections() == [Decimal("-0.07"), Decimal("0.01")]


def test_the_sign_of_a_weights_error_is_asked_for(technician):
    make_item(technician, asset_tag="W-1", use="standard", unit="g", discrete=True)
    text = "Tag,Certificate,Lab,Date,Nominal (g),Error (mg),U (mg),k\nW-1,C,L,2024-03-01,100,2,1,2"
    assert preview(technician, text, "history").question.option == "sign"
    imported(technician, text, "history", sign="error")
    assert corrections() == [Decimal("-0.002")]


def test_a_column_of_numbers_is_not_left_out_unasked(technician):
    text = "Tag,Certificate,Lab,Date,Reading,Bath,U,k\nREF-1,C,L,2024-03-01,20.5,20.0,0.1,2"
    assert "“Bath” holds numbers" in preview(technician, text, "history").question.text
    imported(technician, text, "history", {"Bath": "reference"})
    assert corrections() == [Decimal("-0.5")]


def test_a_column_of_numbers_can_be_ignored(technician):
    text = "Tag,Certificate,Lab,Date,Reading,Error,U,k,Cost\nREF-1,C,L,2024-03-01,20,1,0.1,2,90"
    imported(technician, text, "history", other_columns="ignore")
    assert corrections() == [-1]


@pytest.mark.parametrize(
    "headings", ["Standard reading,UUT reading,U", "Anzeige Normal,Anzeige,Messunsicherheit"]
)
def test_the_standards_reading_is_the_reference(technician, headings):
    text = f"Tag,Certificate,Lab,Date,{headings},k\nREF-1,C,L,2024-03-01,20.0,20.5,0.1,2"
    imported(technician, text, "history")
    assert corrections() == [Decimal("-0.5")]


def test_faults_are_named_by_row_and_column(technician):
    text = (
        "Tag,Certificate,Lab,Date,Reading,Correction,U,k\n"
        "REF-9,C-1,Example,2024-03-01,0,0.1,0.04,2\n"
        "REF-1,C-2,Example,2024-03-01,0,small,0.04,2\n"
        "REF-1,C-2,Example,2024-03-02,10,0.1,,2\n"
        "REF-1,C-3,,2024-03-01,0,0.1,0.04,2\n"
        "REF-1,C-4,Example,2199-03-01,0,0.1,0.04,2\n"
    )
    assert faults(technician, text, "history") == [
        "Row 2, Tag: REF-9 is not in the register.",
        "Row 3, Correction: “small” is not a number.",
        "Row 4, Date: An earlier row of this certificate has 2024-03-01.",
        "Row 4: The row has no expanded uncertainty in a column headed “U”.",
        "Row 5, Lab: The certificate needs this.",
        "Row 6, Date: The date of calibration lies in the future.",
    ]
