import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from budgets.methods.cells import CellValue
from budgets.models import Reading, ReadingImport
from budgets.readings import imports
from budgets.readings.forms import key_of
from budgets.readings.imports import Pick, columns_of, import_readings, upload_readings
from budgets.readings.services import save_readings
from labcal.errors import Refusal
from labcal.readers.options import ReadOptions
from tests.support.people import pages_as, rest_as
from tests.support.runs import change_reading, empty_run, thermometer_cell

REF, IND = thermometer_cell("ref", None), thermometer_cell("ind", None)
LOG = """Time;Reference [K];Item [°C]
10:00:00;323,40;50,4
10:01:00;323,40;OVLD
10:02:00;323,41;50,5
10:03:00;323,42;50,40
Mean;323,41;50,43
""".encode()


@pytest.fixture
def run(technician, manager):
    return empty_run(technician, manager)


@pytest.fixture
def take(run, technician):
    def take(*picks, content=LOG):
        source = upload_readings(technician, run, "log.csv", content)
        return import_readings(technician, run, source, columns_of(source, ReadOptions()), picks)

    return take


def held(rows):
    return [(row.series, row.index, row.value) for row in rows]


@pytest.mark.parametrize(
    ("text", "unit", "wanted", "expected"),
    [
        ("100.0", "mg", "g", "0.1000"),
        ("0.1", "kg", "g", "100"),
        ("32.0", "°F", "°C", "0.00"),
        ("25.40", "mm", "in", "1.0000"),
        ("50.40", "degC", "°C", "50.40"),
        ("1E+3", "ms", "s", "1"),
    ],
)
def test_a_converted_reading_keeps_its_fineness(text, unit, wanted, expected):
    assert imports.converted(text, unit, wanted) == expected


def test_columns_side_by_side_stay_paired_across_an_overload(take):
    rows = take(Pick(0, REF), Pick(1, IND))
    assert held(rows) == [
        *(("ref", i, value) for i, value in enumerate(["50.25", "50.25", "50.26", "50.27"])),
        *(("ind", 0, "50.4"), ("ind", 2, "50.5"), ("ind", 3, "50.40")),
    ]
    assert (str(rows[2].source), rows[2].origin) == ("log.csv", "Reference, row 4: 323.41 K")


def test_picked_rows_go_after_the_readings_that_are_there(take, run, technician):
    save_readings(technician, run, [CellValue(IND.at(0), "50.3")])
    assert held(take(Pick(1, IND, last_row=4))) == [("ind", 1, "50.4"), ("ind", 2, "50.5")]


def test_alternating_readings_are_dealt_to_two_series(take):
    picks = Pick(0, REF, every=2), Pick(0, IND, first_row=2, every=2)
    assert held(take(*picks, content=b"50.25\n50.4\n50.26\n50.5\n")) == [
        *(("ref", 0, "50.25"), ("ref", 1, "50.26"), ("ind", 0, "50.4"), ("ind", 1, "50.5"))
    ]


def test_a_long_log_is_taken_as_its_summary(take):
    content = b"50.1\n50.3\n" * 600
    with pytest.raises(Refusal, match=r"1200 readings .* at most 1000"):
        take(Pick(0, IND), content=content)
    (row,) = take(Pick(0, IND, summarise=True), content=content)
    # s = 0.1 sqrt(1200/1199)
    assert (row.value, row.s, row.n) == ("50.20000", "0.10004", 1200)


def test_the_same_rows_are_not_taken_twice(take):
    take(Pick(1, IND, last_row=2))
    with pytest.raises(Refusal, match="already taken Item, row 2"):
        take(Pick(1, IND))
    assert Reading.objects.count() == 1


def test_a_wrong_import_is_excluded_and_made_again(take, run, technician):
    (wrong,) = take(Pick(1, IND, "K", last_row=2))
    change_reading(technician, run, wrong.cell, excluded=True)
    (right,) = take(Pick(1, IND, last_row=2))
    assert (right.index, right.value, right.replaces.value) == (0, "50.4", "-222.75")


def test_a_unit_of_another_kind_is_asked_about(take):
    content = b"Probe (C)\n50.4\n50.5\n"
    with pytest.raises(Refusal, match="“C”, which does not convert to °C") as got:
        take(Pick(0, IND), content=content)
    assert got.value.field == "picks.0.unit"
    assert [row.value for row in take(Pick(0, IND, "°C"), content=content)] == ["50.4", "50.5"]


def test_a_file_without_readings_is_not_kept(run, technician):
    with pytest.raises(Refusal, match="No readings"):
        upload_readings(technician, run, "note.txt", b"Just a note.\n")
    assert not ReadingImport.objects.exists()


def test_importing_in_the_browser(run, technician, auditor):
    client = pages_as(technician)
    upload = {"file": SimpleUploadedFile("<b>log.csv", LOG)}
    page = client.post(f"/runs/{run.pk}/import/", upload, follow=True)
    assert "no reading" in page.text
    assert "is not a reading and is left out" in page.text
    assert "<b>log" not in page.text
    url = page.redirect_chain[-1][0]
    assert "323.40" not in client.get(f"{url}?from=10:02").text

    refused = client.post(url, {"0-target": key_of(REF), "0-unit": "kg"})
    assert "does not convert to °C" in refused.text
    done = client.post(url, {"0-target": key_of(REF), "0-unit": "K", "0-last_row": 3}, follow=True)
    assert "Imported 2 readings." in done.text
    assert pages_as(auditor).get(f"/reading-files/{ReadingImport.objects.get().pk}/").content == LOG


def test_an_unclear_paste_is_asked_about(run, technician):
    client = pages_as(technician)
    page = client.post(f"/runs/{run.pk}/import/", {"text": "1,234\n987\n"}, follow=True)
    assert 'name="decimal"' in page.text
    answered = client.get(page.redirect_chain[-1][0], {"decimal": "comma"})
    assert "1.234" in answered.text


def test_importing_over_rest(run, technician):
    api = rest_as(technician)
    body = {"run": run.pk, "file": SimpleUploadedFile("log.csv", LOG)}
    url = (
        f"/api/v1/reading-files/{api.post('/api/v1/reading-files/', body, 'multipart').data['id']}"
    )
    assert api.get(f"{url}/columns/").json()["columns"][1]["values"][:2] == ["50.4", None]
    pick = {"column": 0, "test": "comparison", "point": "50", "series": "ref", "first_row": 5}
    taken = api.post(f"{url}/take/", {"run": run.pk, "picks": [pick]})
    assert [row["value"] for row in taken.json()["readings"]] == ["50.27"]
    assert api.get(f"{url}/file/").content == LOG
