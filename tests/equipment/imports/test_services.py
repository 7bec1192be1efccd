import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from equipment.imports.services import confirm_import, import_at_once, import_job, plan_import
from equipment.models import Customer, Equipment, Import
from equipment.register.services import update_equipment
from labcal.cli import main
from labcal.errors import Conflict
from tests.equipment.imports.importing import start
from tests.support.jobs import run_jobs
from tests.support.people import pages_as, rest_as
from tests.support.register import make_item

TEXT = "Plate,Name,Acquired\nP-1,Pump,03/04/2021\n"


def test_over_rest(technician):
    rest = rest_as(technician)
    upload = {"file": SimpleUploadedFile("list.csv", TEXT.encode())}
    made = rest.post("/api/v1/imports/", upload, format="multipart").data
    url = f"/api/v1/imports/{made['id']}/"
    assert "Asset tag" in made["preview"]["problems"][0]["message"]

    mapped = rest.patch(url, {"mapping": {"Plate": "asset_tag"}}, format="json").data
    assert mapped["preview"]["question"]["option"] == "date_order"
    assert rest.post(url + "confirm/").status_code == 400
    rest.patch(url, {"answers": {"date_order": "dmy"}}, format="json")
    stale = rest.post(url + "confirm/", {"revision": mapped["revision"]}, format="json")
    assert stale.status_code == 409
    assert [rest.post(url + "confirm/").status_code for _ in range(2)] == [202, 409]

    run_jobs()
    assert rest.get(url).data["outcome"] == "1 new item."
    assert str(Equipment.objects.get().acquired_on) == "2021-04-03"
    assert rest.get(url + "file/").content == TEXT.encode()


def test_a_job_delivered_twice_imports_once(technician):
    job = confirm_import(technician, start(technician, "Tag,Name\nA,Pump"))
    import_job(job)
    import_job(job)
    assert (Equipment.objects.count(), Import.objects.get().outcome) == (1, "1 new item.")


def test_the_job_checks_the_file_again(technician):
    confirm_import(technician, start(technician, "Tag,Name\nA,Pump\nB,Bath"))
    make_item(technician, asset_tag="B", name="Bath")
    run_jobs()
    assert Import.objects.get().outcome == "1 new item, 1 already there."


@pytest.mark.parametrize("meanwhile", ["edited", "registered"])
def test_a_conflict_in_the_last_row_undoes_the_first(technician, meanwhile):
    item = make_item(technician, asset_tag="B")
    content = b"Tag,Name,Owner\nA,Pump,Ward 3\nB,Renamed,\nC,Bath,"
    planned = plan_import(technician, "register", content, {"existing": "update"}, {})
    if meanwhile == "edited":
        update_equipment(technician, item, {"name": "Edited meanwhile"})
    else:
        make_item(technician, asset_tag="C")
    with pytest.raises(Conflict):
        import_at_once(technician, "register", "list.csv", content, planned)
    assert not Equipment.objects.filter(asset_tag="A").exists()
    assert not Customer.objects.exists()


def test_the_page_imports_only_what_it_has_previewed(technician):
    draft, pages = start(technician, "Tag,Name,Maker\nA,Pump,Acme"), pages_as(technician)
    form = {"column_0": "asset_tag", "column_1": "name", "column_2": "model", "confirm": ""}
    page = pages.post(f"/imports/{draft.pk}/revise/", form | {"revision": 1}, follow=True)
    assert "Look at it first" in page.text
    pages.post(f"/imports/{draft.pk}/revise/", form | {"revision": 2})
    run_jobs()
    assert Equipment.objects.get().model == "Acme"
    assert "1 new item." in pages.get("/imports/").text


def test_a_file_that_is_no_table_is_refused_at_the_upload(technician):
    upload = {"kind": "register", "file": SimpleUploadedFile("list.pdf", b"%PDF-1.7")}
    assert "This is a PDF" in pages_as(technician).post("/imports/add/", upload).text
    assert not Import.objects.exists()


def test_on_the_command_line(technician, tmp_path, capsys):
    file = tmp_path / "list.csv"
    file.write_text(TEXT)
    command = ["import", str(file), "--user", "technician", "--map", "Plate=asset_tag"]
    assert main(command) == 2
    assert '--date-order "dmy"  day first: 3 April 2021' in capsys.readouterr().err

    command += ["--date-order", "dmy"]
    assert main([*command, "--preview"]) == 0
    assert not Equipment.objects.exists()
    assert main(command) == 0
    assert capsys.readouterr().out.endswith("Imported: 1 new item.\n")
