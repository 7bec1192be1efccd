"""Own fields, remembered answers and the rows to correct."""

from datetime import date

import pytest
from django.urls import reverse

from equipment.imports.services import faulty_rows, start_import
from equipment.models import Equipment
from labcal.cli import main
from tests.equipment.imports.importing import imported, start
from tests.support.people import pages_as, rest_as

WITH_FUNDS = "Tag,Name,Cost centre\nA,Pump,Überhang 4711\nB,Bath,"
FAULTY = "Tag;Name;Set;Acquired\nA;Box;;31.02.2025\nB;Weight;A;\nC;=Bath;;"


def test_own_fields_are_shown_and_searched(technician):
    imported(technician, WITH_FUNDS, unmapped="keep")
    (found,) = rest_as(technician).get("/api/v1/equipment/", {"q": "überhang"}).data["results"]
    assert found["own_fields"] == {"Cost centre": "Überhang 4711"}
    assert "<dt>Cost centre</dt>" in pages_as(technician).get(f"/equipment/{found['id']}/").text


def test_own_fields_are_exported_and_read_back(technician):
    imported(technician, WITH_FUNDS, unmapped="keep")
    exported = pages_as(technician).get("/equipment/", {"export": "csv"}).getvalue()
    Equipment.objects.all().delete()
    imported(technician, exported)
    assert [i.own_fields for i in Equipment.objects.all()] == [{"Cost centre": "Überhang 4711"}, {}]


def test_an_update_keeps_the_other_own_fields(technician):
    imported(technician, WITH_FUNDS, unmapped="keep")
    imported(technician, "Tag,Colour\nA,red", unmapped="keep", existing="update")
    assert Equipment.objects.first().own_fields == {"Cost centre": "Überhang 4711", "Colour": "red"}


@pytest.fixture
def first_import(technician):
    answers = {"status:Current": "in_service", "date_order": "dmy", "existing": "update"}
    text = "Plate,Name,Status,Acquired\nP-1,Pump,Current,03/04/2021"
    imported(technician, text, mapping={"Plate": "asset_tag"}, **answers)


def test_answers_are_remembered_for_the_same_headings(technician, first_import):
    draft = start(technician, "Plate,Name,Status,Acquired\nP-2,Bath,current,05/06/2021")
    assert draft.preview["counts"]["new"] == 1
    assert draft.preview["remembered"] == {
        "file_name": "list.csv",
        "answers": {"status:Current": "in_service", "date_order": "dmy"},
        "mapping": {"Plate": "asset_tag"},
    }
    assert "Remembered." in pages_as(technician).get(draft.get_absolute_url()).text


def test_a_files_own_dates_outrank_a_remembered_order(technician, first_import, tmp_path):
    file = tmp_path / "next.csv"
    file.write_text("Plate,Name,Status,Acquired\nP-2,Bath,Gone,05/16/2021")
    assert main(["import", str(file), "--user", "technician", "--answer", "status:Gone=lost"]) == 0
    assert Equipment.objects.get(status="lost").acquired_on == date(2021, 5, 16)


def test_answers_are_remembered_under_another_title(technician):
    mapping = {"Plakett": "asset_tag", "Ting": "name"}
    imported(technician, "Liste,Vest\nPlakett,Ting\nP-1,Pumpe", mapping=mapping, heading_row="2")
    assert start(technician, "Plakett,Ting\nP-2,Bad").preview["counts"]["new"] == 1


def test_an_own_field_is_edited_as_a_line_of_text(technician):
    imported(technician, WITH_FUNDS, unmapped="keep")
    item = Equipment.objects.first()
    url, pages = reverse("equipment-edit", args=[item.pk]), pages_as(technician)
    assert "Cost centre = Überhang 4711" in pages.get(url).text
    form = {"asset_tag": "A", "name": "Pump", "revision": item.revision}
    pages.post(url, form | {"own_fields": "Cost centre = 12\r\nRoom = a = b"})
    assert Equipment.objects.first().own_fields == {"Cost centre": "12", "Room": "a = b"}


def test_nothing_is_remembered_for_other_headings(technician, first_import):
    assert start(technician, "Tag,Name,Status\nP-2,Bath,Current").answers == {}


def test_the_faulty_rows_come_as_a_file_with_reasons(technician):
    draft = start(technician, FAULTY)
    content = rest_as(technician).get(f"/api/v1/imports/{draft.pk}/faulty-rows/").content
    assert content.decode("utf-8-sig").splitlines() == [
        "Tag;Name;Set;Acquired;Fault to correct",
        "A;Box;;31.02.2025;Acquired: “31.02.2025” is not a date. Write it like 2026-03-31.",
    ]
    assert pages_as(technician).get(f"/imports/{draft.pk}/faulty-rows/").content == content


def test_good_rows_go_first_and_corrected_ones_follow(technician):
    skip = {"faulty_rows": "skip"}
    draft = start_import(technician, "register", "list.csv", FAULTY.encode(), skip, {})
    assert imported(technician, FAULTY, **skip) == "1 new item."
    corrected = faulty_rows(technician, draft).content.replace(b"31.02", b"28.02")
    assert imported(technician, corrected, unmapped="keep") == "2 new items."
    assert not Equipment.objects.exclude(own_fields={}).exists()


def test_the_command_writes_the_faulty_rows(technician, tmp_path):
    file, faults = tmp_path / "list.csv", tmp_path / "faults.csv"
    file.write_text(FAULTY)
    assert main(["import", str(file), "--user", "technician", "--faults", str(faults)]) == 2
    assert "is not a date" in faults.read_text(encoding="utf-8")
