"""Saying what a DCC's columns hold, in the page and over REST."""

import json

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labcal.files import read_file
from tests.equipment.dcc.documents import dcc, quantity, table
from tests.support.people import rest_as
from tests.support.standards import add_standard

UNMARKED = dcc(
    table(quantity("", "20.00", name="Bath"), quantity("", "20.10", U="0.05", name="UUT"))
)


def upload():
    return SimpleUploadedFile("a.xml", UNMARKED)


def test_the_page_asks_and_keeps_both_files(manager, client):
    standard = add_standard(manager)
    client.force_login(manager)
    url = reverse("record-import", args=[standard.pk])
    asked = client.post(url, {"dcc": upload(), "upload": SimpleUploadedFile("a.pdf", b"%PDF-1.7")})
    assert "20.10 ± 0.05 °C" in asked.text
    form = asked.context["form"]
    kept = {name: form[name].value() for name in ("kept_dcc", "kept_upload")}

    client.post(url, kept | {form.column_fields["Bath"]: "reference"})
    record = standard.records.get()
    assert str(record.calibration_points[0].correction) == "-0.10"
    assert (read_file(record.dcc), record.file.name) == (UNMARKED, "a.pdf")


def test_a_damaged_kept_file_is_asked_for_again(manager, client):
    client.force_login(manager)
    page = client.post(reverse("record-import", args=[add_standard(manager).pk]), {"kept_dcc": "x"})
    assert "Choose it again" in page.text


def test_rest_asks_and_takes_the_answer(manager):
    def post(**more):
        body = {"equipment": standard.pk, "dcc": upload(), **more}
        return rest_as(manager).post("/api/v1/records/import-dcc/", body, format="multipart").json()

    standard = add_standard(manager)
    assert post()["errors"][0]["field"] == "columns"
    assert post(columns=json.dumps({"Bath": "tub"}))["errors"][0]["field"] == "columns.Bath"
    assert post(columns=json.dumps({"Bath": "reference"}))["points"][0]["correction"] == "-0.10"
