import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from equipment.analysis.ranges import Range, RangeKey
from equipment.history.lookup import tolerance_at
from equipment.instrument_models.services import add_model, import_model, model_file, revise_model
from equipment.models import Equipment, InstrumentModel
from equipment.register.services import register_equipment, set_ranges, update_equipment
from labcal.audit.verification import verify
from labcal.errors import Refusal
from tests.equipment.imports.importing import imported
from tests.support.instruments import METER_TABLE, meter_model
from tests.support.people import pages_as, rest_as
from tests.support.register import make_item

THERMOMETER = {"function": "Temperature", "unit": "°C", "minimum": "-50", "maximum": "150"}
THERMOMETER |= {"resolution": "0.1", "specification": "0.5 °C"}
NAMES = {"maker": "Example Instruments", "model": "DM-6", "kind": "multimeter", "period": "months"}


@pytest.fixture
def meter(manager):
    return meter_model(manager)


@pytest.fixture
def thermometer(manager):
    model = add_model(manager, maker="Example", model="T-1", ranges=[THERMOMETER])
    return register_equipment(manager, asset_tag="T", instrument_model=model)


def test_a_pasted_table_becomes_a_model_with_proposed_points(manager):
    typed = NAMES | {"ranges": METER_TABLE, "propose": "on"}
    page = pages_as(manager).post("/instrument-models/add/", typed, follow=True)
    assert "−5.4 V" in page.text
    assert len(InstrumentModel.objects.get().all_ranges) == 6


def test_a_fault_is_named_by_row_and_the_table_stays_in_the_form(manager):
    table = METER_TABLE.replace("1 digit", "1 widget")
    page = pages_as(manager).post("/instrument-models/add/", NAMES | {"ranges": table})
    assert "Row 7, Specification" in page.text
    assert table in page.text


def test_saving_the_form_unchanged_makes_no_revision(manager, meter):
    pages, url = pages_as(manager), f"/instrument-models/{meter.pk}/revise/"
    typed = pages.get(url).context["form"].initial | {"revision": 1, "reason": "Looked"}
    assert pages.post(url, typed).status_code == 302
    assert meter.revisions.count() == 1


def test_an_earlier_revision_stays_as_it_was(manager, meter):
    revise_model(manager, meter, {"ranges": [THERMOMETER], "datasheet": []}, "Wrong table")
    page = pages_as(manager).get(meter.revisions.get(number=1).get_absolute_url())
    assert "0.09 % + 2 digits" in page.text
    assert verify(print).fault_count == 0


def test_a_revision_needs_a_reason(manager, meter):
    answer = rest_as(manager).patch(f"/api/v1/instrument-models/{meter.pk}/", {"every": 6})
    assert answer.json()["errors"][0]["field"] == "reason"


def test_a_revision_cannot_leave_test_points_without_a_range(manager, meter):
    with pytest.raises(Refusal, match="Row 1: No range covers"):
        revise_model(manager, meter, {"ranges": [THERMOMETER]}, "Wrong table")


def test_a_model_is_entered_once(manager, meter):
    with pytest.raises(Refusal, match="entered already"):
        add_model(manager, maker="example instruments", model="dm-6")


def test_tables_read_over_rest_make_a_model(manager, meter):
    rest = rest_as(manager)
    tables = rest.post("/api/v1/instrument-models/read-tables/", {"ranges": METER_TABLE}).json()
    made = rest.post("/api/v1/instrument-models/", NAMES | tables | {"model": "DM-7"}).json()
    [first] = rest.get(f"/api/v1/instrument-models/{made['id']}/revisions/").json()["results"]
    assert first["ranges"] == tables["ranges"]
    assert InstrumentModel.objects.get(model="DM-7").datasheet == meter.datasheet


def test_an_exported_model_imports_whole(manager, meter):
    rest = rest_as(manager)
    content = rest.get(f"/api/v1/instrument-models/{meter.pk}/export/").content
    file = SimpleUploadedFile("model.json", content.replace(b"DM-6", b"DM-7"))
    rest.post("/api/v1/instrument-models/import/", {"file": file}, format="multipart")
    assert InstrumentModel.objects.get(model="DM-7").content == meter.content | {"model": "DM-7"}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"{", b"[", "not an instrument model"),
        (b'"every": 12', b'"every": "x"', "wrong type"),
        (b'"format": 1', b'"format": 2', "format"),
        (b"", b"", "Give a reason"),
    ],
)
def test_a_file_that_cannot_be_imported_is_refused(manager, meter, old, new, cause):
    with pytest.raises(Refusal, match=cause):
        import_model(manager, model_file(meter).replace(old, new, 1))


def test_the_form_needs_only_a_tag_and_a_serial(manager, meter):
    typed = {"asset_tag": "M-2", "serial": "2", "instrument_model": meter.pk}
    page = pages_as(manager).post("/equipment/add/", typed, follow=True)
    assert "45 Hz to 1 kHz" in page.text
    assert Equipment.objects.get(name="Multimeter").schedules.get().interval == "12 months"


def test_rest_finds_the_model_by_maker_and_model(manager, meter):
    body = {"asset_tag": "M-2", "maker": "EXAMPLE instruments", "model": "dm-6"}
    item = rest_as(manager).post("/api/v1/equipment/", body).json()
    assert item["all_ranges"][1]["name"] == "6 V"
    assert item["due_on"] is not None


def test_an_item_described_in_full_gets_no_schedule_that_was_not_asked_for(manager, meter):
    item = make_item(manager, model="DM-6")
    assert not item.schedules.exists()


def test_an_item_of_no_known_model_needs_a_name(manager, meter):
    answer = rest_as(manager).post("/api/v1/equipment/", {"asset_tag": "M-2"})
    assert answer.json()["errors"][0]["field"] == "name"


def test_the_tolerance_is_that_of_the_function_and_range(manager, meter):
    item = register_equipment(manager, asset_tag="M", instrument_model=meter)
    assert tolerance_at(item, 5, "V", RangeKey("DCV", "60 V")) == 0.0245
    assert tolerance_at(item, 5, "V") is None


@pytest.mark.parametrize(
    "fields",
    [{"range_min": "", "tolerance_of_range": "1"}, {"resolution": "", "tolerance_digits": "2"}],
)
def test_a_missing_end_or_resolution_is_not_zero(manager, fields):
    assert tolerance_at(make_item(manager, tolerance="0.5", **fields), 20, "°C") is None


@pytest.mark.parametrize("unit", ["°C", "%", "%rh", "ppm", "HRC", "", "mV/V", "counts", "kg/m³"])
def test_the_four_terms_are_the_first_range_in_any_unit(unit):
    terms = {"tolerance": "0.1", "tolerance_of_reading": "0.5", "tolerance_of_range": "0.02"}
    item = Equipment(
        unit=unit,
        range_min="-50",
        range_max="200",
        resolution="0.01",
        tolerance_digits="3",
        **terms,
    )
    # 0.1 + 0.2 + 0.05 + 0.03
    assert tolerance_at(item, -40, unit) == 0.38


def test_an_item_follows_its_one_range_model(manager, thermometer):
    tighter = [THERMOMETER | {"specification": "0.2 °C + 1000 ppm"}]
    revise_model(manager, thermometer.instrument_model, {"ranges": tighter}, "New manual")
    item = Equipment.objects.get()
    assert (item.tolerance, item.tolerance_of_reading) == ("0.2", "0.1")
    assert item.all_ranges == (Range(**tighter[0]),)


def test_an_item_keeps_its_own_tolerance_through_a_revision(manager, thermometer):
    update_equipment(manager, thermometer, {"tolerance": "1"})
    tighter = [THERMOMETER | {"specification": "0.2 °C"}]
    revise_model(manager, thermometer.instrument_model, {"ranges": tighter}, "New manual")
    assert tolerance_at(Equipment.objects.get(), 20, "°C") == 1


def test_without_ranges_of_its_own_an_item_takes_its_models_again(manager, thermometer, meter):
    assert set_ranges(manager, thermometer, meter.all_ranges).all_ranges == meter.all_ranges
    assert set_ranges(manager, thermometer, []).all_ranges == (Range(**THERMOMETER),)


def test_an_items_only_range_and_its_fields_stay_one(manager):
    item = set_ranges(manager, make_item(manager), [Range(**THERMOMETER)])
    update_equipment(manager, item, {"resolution": "0.01"})
    assert item.all_ranges == (Range(**THERMOMETER | {"resolution": "0.01"}),)
    assert item.tolerance == "0.5"


def test_a_range_added_on_the_items_page_follows_the_first(manager):
    item = make_item(manager, tolerance="0.5")
    pages, url = pages_as(manager), f"/equipment/{item.pk}/ranges/"
    table = pages.get(url).context["form"].initial["ranges"] + "Humidity\t\t%rh\t0\t100\t\t1\t2 %rh"
    pages.post(url, {"ranges": table, "revision": item.revision})
    item.refresh_from_db()
    assert [row.specification for row in item.all_ranges] == ["0.5 °C", "2 %rh"]
    assert item.tolerance == "0.5"


def test_an_imported_item_takes_its_models_ranges_and_interval(manager, meter):
    table = "Asset tag,Maker,Model,Serial,Last calibrated\n"
    imported(
        manager, f"{table}A,Example Instruments,dm-6,1,2025-01-31\nB,Example Instruments,DM-6,2,"
    )
    first, second = Equipment.objects.all()
    assert first.all_ranges == meter.all_ranges
    assert str(first.due_on) == "2026-01-31"
    assert second.schedules.get().interval == "12 months"
