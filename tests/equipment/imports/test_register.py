from datetime import date

import pytest

from equipment.analysis.range_tables import as_json, read_ranges
from equipment.customers.services import add_customer
from equipment.history.due import recalculate
from equipment.history.status import change_status
from equipment.models import Customer, Equipment, Schedule
from equipment.register.forms import RECORD_FIELDS
from equipment.schedules.services import add_schedule
from labcal.audit.trail import events_of
from labcal.errors import Refusal
from tests.equipment.imports.importing import faults, imported, preview
from tests.support.instruments import METER_TABLE
from tests.support.people import pages_as
from tests.support.register import issue_record, make_item

CLEAN = """\
Asset tag,Name,Maker,Owner,Status,Range,Resolution,Tolerance,Interval,Last calibrated
T-1,Thermometer,Müller,Ward 3,In service,-50 to 150 °C,0.10,0.5,12 months,2025-01-31
B-1,Balance,,ward 3,Retired,0 to 1200.5 g,0.1 mg,,2 years,2024-02-29
"""
AS_SAVED = """\
Prüfmittelliste;;
Stand;März 2026

Inventar-Nr.;BEZEICHNUNG ;Hersteller;Abteilung;Status;Messbereich;Auflösung;Toleranz;\
Intervall (Monate);Letzte Kalibrierung;
 T-1 ;Thermometer;Müller;Ward 3;ACTIVE.;-50…150 °C;0,10;± 0,5 K;12;31.01.2025;
;;;;;;;;;;
B-1;Balance;;WARD 3;scrapped;0 - 1.200,5 g;0,1mg;n/a;2 Jahre;29 Feb 2024;
Summe;2
""".replace("\n", "\r\n").encode("cp1252")


@pytest.mark.parametrize("content", [CLEAN, AS_SAVED], ids=["clean", "as saved"])
def test_a_register_as_people_save_it(technician, content):
    assert imported(technician, content) == "2 new items."
    balance, thermometer = Equipment.objects.all()

    assert (thermometer.maker, thermometer.range_text) == ("Müller", "−50 to 150 °C")
    assert (thermometer.resolution, thermometer.tolerance_text) == ("0.10", "±0.5 °C")
    assert thermometer.due_on == date(2026, 1, 31)
    assert (balance.range_text, balance.resolution) == ("0 to 1200.5 g", "0.0001")
    assert (balance.status, balance.due_on) == ("retired", None)
    assert balance.schedules.get().interval == "2 years"
    assert balance.owner == thermometer.owner == Customer.objects.get(name="Ward 3")
    assert events_of(balance).get().reason == "Imported from list.csv."
    assert imported(technician, CLEAN) == "0 new items, 2 already there."


def test_due_dates_written_in_bulk_are_those_that_would_be_derived(technician):
    text = "Tag,Name,Interval,Last cal,Due\nA,x,1 year,,\nB,x,6 m,2025-01-01,2025-09-01\nC,x,,,"
    imported(technician, text)

    def dates():
        fields = ("due_on", "expires_on", "schedules__due_on", "schedules__due_because")
        return list(Equipment.objects.values_list(*fields))

    written = dates()
    for item in Equipment.objects.all():
        recalculate(item)
    assert dates() == written
    assert written[1][0] == date(2025, 9, 1)


def test_every_fault_is_named_by_row_and_column_and_nothing_is_written(technician):
    text = (
        "Tag;Name;Status;Range;Resolution;Last cal;Interval;Set\n"
        "A;Good;;;;;;\n"
        "a;Twin;;;;;;\n"
        ";No tag;;;;;;\n"
        "B;;resting;100 to 0;fine;2025-02-30;;Z\n"
        "C;x;;wide;-1;2199-01-01;1 year;C\n"
        "D;x;;0 to 5 g;1 ml;;biannual;\n"
    )
    found = preview(technician, text).problems
    assert sorted((problem.row, problem.column) for problem in found) == [
        *[(3, "Tag"), (4, "Tag")],
        *[(5, name) for name in ("Last cal", "Name", "Range", "Resolution", "Set", "Status")],
        *[(6, name) for name in ("Last cal", "Range", "Resolution", "Set")],
        *[(7, "Interval"), (7, "Resolution")],
    ]
    with pytest.raises(Refusal, match="Row 3, Tag: Row 2 has the same asset tag"):
        imported(technician, text)
    assert not Equipment.objects.exists()


@pytest.mark.parametrize(
    ("column", "cell", "option", "answer", "field", "value"),
    [
        ("Acquired", "03/04/2021", "date_order", "mdy", "acquired_on", date(2021, 3, 4)),
        ("Range", "0 to 1,200 g", "decimal", "point", "range_max", "1200"),
        ("Tolerance", "±1 %", "percent_of", "range", "tolerance_of_range", "1"),
        ("Interval", "12", "interval_unit", "days", "schedules__period", "days"),
        ("Due", "2026-05-05", "interval", "2 years", "schedules__every", 2),
    ],
)
def test_what_is_open_is_asked(technician, column, cell, option, answer, field, value):
    text = f"Tag\tName\t{column}\nA\tx\t{cell}"
    assert preview(technician, text).question.option == option
    imported(technician, text, **{option: answer})
    assert Equipment.objects.values_list(field, flat=True).get() == value


@pytest.mark.parametrize(
    ("cells", "range_text", "tolerance_text"),
    [
        ("-80--20 °C;+/-2", "−80 to −20 °C", "±2 °C"),
        ("−20 °C ... +50 °C;0,3", "−20 to 50 °C", "±0.3 °C"),
        ("±10 V;±(0,05 % rdg + 2 digits)", "−10 to 10 V", "±(0.05 % of reading + 2 digits)"),
        ("10 mg - 220 g;0,2 mg", "0.010 to 220 g", "±0.0002 g"),
        ("max 6 bar;0,25% FS", "up to 6 bar", "±0.25 % of range"),
        ("10-90 %RH;2 %", "10 to 90 %rh", "±2 %rh"),
    ],
)
def test_ranges_and_tolerances_in_words(technician, cells, range_text, tolerance_text):
    imported(technician, f"Tag;Name;Range;Accuracy\nA;x;{cells}")
    item = Equipment.objects.get()
    assert (item.range_text, item.tolerance_text) == (range_text, tolerance_text)


def test_an_interval_shown_by_the_dates_needs_no_question(technician):
    text = "Tag,Name,Interval,Last,Due\nA,x,,2025-03-01,2026-02-28\nB,x,90,2025-01-01,2025-04-01"
    imported(technician, text)
    assert [s.interval for s in Schedule.objects.order_by("pk")] == ["12 months", "90 days"]


def test_columns_can_be_mapped_and_left_out(technician):
    text = "No.,Plate,Description,Cost centre,Remarks,Maker\n1,P-9,Pump,4711,Noisy,Acme"
    assert faults(technician, "Plate,Description\nP-9,Pump") == [
        "No column is mapped to “Asset tag”."
    ]
    imported(technician, text, mapping={"Plate": "asset_tag", "Cost centre": "notes", "Maker": ""})
    item = Equipment.objects.get()
    assert (item.asset_tag, item.maker) == ("P-9", "")
    assert item.notes == "Cost centre: 4711\nRemarks: Noisy"


def test_registered_items_are_left_alone_unless_an_update_is_asked_for(manager):
    item = make_item(manager, asset_tag="Ü-1", location="Room 1", serial="S")
    add_schedule(manager, item, every=12)
    issue_record(manager, item, date(2025, 6, 1))
    text = (
        "Tag,Location,Serial,Owner,Status,Interval,Last cal\nü-1,Room 2,,Ward,Lost,6 m,2025-01-01"
    )

    assert imported(manager, text) == "0 new items, 1 different from the file but left alone."
    assert not Customer.objects.exists()
    assert imported(manager, text, existing="update") == "0 new items, 1 updated."
    item.refresh_from_db()
    assert (item.location, item.serial, item.owner.name) == ("Room 2", "S", "Ward")
    assert [event.kind for event in item.events.all()] == ["status", "move"]
    assert (item.schedules.get().every, item.schedules.get().counted_from) == (6, date(2025, 6, 1))
    assert imported(manager, text, existing="update") == "0 new items, 1 already there."


def test_an_import_does_not_end_a_quarantine_for_a_technician(technician):
    change_status(technician, make_item(technician, asset_tag="A"), "quarantined", "Dropped.")
    (fault,) = faults(technician, "Tag,Status\nA,in service", existing="update")
    assert "quality manager" in fault


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_imports_again_unchanged(technician, kind):
    owner = add_customer(technician, name="=Ward, 3")
    box = make_item(technician, asset_tag="Z-007", use="standard", discrete=True, margin="1.000")
    fields = {"asset_tag": "007", "name": "=1+1", "serial": "-5", "owner": owner, "part_of": box}
    fields |= {"tolerance": "0.50", "tolerance_of_reading": "1.250", "tolerance_digits": "2"}
    fields |= {"channels": ["8"], "properties": {"volume": "250 l"}, "notes": 'One\n"two"'}
    fields |= {"acquired_on": date(2020, 3, 4), "declared_drift": "5", "drift_scale": "ppm"}
    fields |= {"used_by": "specification", "ranges": as_json(read_ranges(METER_TABLE))}
    item = make_item(technician, **fields)
    add_schedule(technician, item, every=2, period="years", last_done_on=date(2025, 1, 2))

    def register():
        names = {"owner": "owner__name", "part_of": "part_of__asset_tag"}
        return list(
            Equipment.objects.values(
                *(names.get(n, n) for n in RECORD_FIELDS), "due_on", "used_by", "ranges"
            )
        )

    before = register()
    exported = pages_as(technician).get("/equipment/", {"export": kind}).getvalue()
    assert imported(technician, exported) == "0 new items, 2 already there."
    for records in (Schedule.objects, box.members, Equipment.objects, Customer.objects):
        records.all().delete()
    assert imported(technician, exported) == "2 new items."
    assert register() == before
