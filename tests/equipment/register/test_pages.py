from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from equipment.customers.services import add_customer
from equipment.history.events import record_event
from equipment.models import Equipment
from equipment.register.services import attach_file
from equipment.schedules.services import add_schedule
from tests.support.people import pages_as
from tests.support.queries import assert_queries_do_not_grow
from tests.support.register import issue_record, make_item


@pytest.fixture
def pages(technician):
    return pages_as(technician)


def tags(pages, **query):
    return [row.record.asset_tag for row in pages.get("/equipment/", query).context["view"].rows]


def test_registering_with_a_schedule(pages, technician):
    make_item(technician, asset_tag="SET")
    fields = {"asset_tag": "F-1", "name": "Fridge", "unit": "°C", "resolution": "0,10"}
    fields |= {"channels": "Top, Bottom", "properties": "volume = 250 l", "part_of": "SET"}
    fields |= {"every": 6, "period": "months", "last_done_on": "2025-01-31"}
    page = pages.post("/equipment/add/", fields, follow=True)

    item = Equipment.objects.get(asset_tag="F-1")
    assert (item.resolution, item.channels) == ("0.10", ["Top", "Bottom"])
    assert (item.figures, item.part_of.asset_tag) == ([("volume", "250", "l")], "SET")
    assert item.due_on == date(2025, 7, 31)
    assert "Overdue" in page.text


def test_a_refused_schedule_registers_nothing_and_keeps_the_input(pages):
    fields = {"asset_tag": "F-1", "name": "Fridge", "every": 500, "period": "years"}
    page = pages.post("/equipment/add/", fields)
    assert "at most 100 years" in page.text
    assert 'value="Fridge"' in page.text
    assert not Equipment.objects.exists()


def test_saving_the_form_as_it_came_changes_nothing(pages, technician):
    fields = {"channels": ["8"], "properties": {"volume": "250 l"}, "location": "Room 1"}
    item = make_item(technician, part_of=make_item(technician), use="standard", **fields)
    url = f"/equipment/{item.pk}/edit/"
    shown = {f.name: f.value() for f in pages.get(url).context["form"] if f.value() is not None}
    assert pages.post(url, shown).status_code == 302
    assert Equipment.objects.get(pk=item.pk).revision == 1


def test_search_filter_and_sort(pages, technician):
    owner = add_customer(technician, name="Example Clinic")
    make_item(technician, asset_tag="A", name="KÜHLSCHRANK", owner=owner)
    add_schedule(technician, make_item(technician, asset_tag="B", use="standard"), every=1)
    assert tags(pages, q="kühl example") == tags(pages, owner=owner.pk) == ["A"]
    assert tags(pages, owner_name="clinic") == tags(pages, due="never") == ["A"]
    assert tags(pages, use="standard") == tags(pages, due="due_soon") == ["B"]
    assert tags(pages, sort="due_on") == ["B", "A"]


def test_status_move_and_event_forms(pages, technician):
    item = make_item(technician)
    day = {"day": "2025-06-10"}
    pages.post(f"/equipment/{item.pk}/move/", day | {"location": "Room 2"})
    damage = day | {"kind": "damage", "text": "<b>Dropped</b>", "takes_out_of_use": "on"}
    pages.post(f"/equipment/{item.pk}/event/", damage)
    pages.post(f"/equipment/{item.pk}/status/", day | {"status": "retired", "reason": "Broken."})

    page = pages.get(f"/equipment/{item.pk}/timeline/")
    assert [(entry.kind, entry.outcome) for entry in page.context["view"].entries] == [
        ("status", "retired"),
        ("status", "quarantined"),
        ("damage", ""),
        ("move", ""),
    ]
    assert "&lt;b&gt;Dropped" in page.text
    assert b"To Room 2." in pages.get(page.request["PATH_INFO"], {"export": "csv"}).getvalue()


def test_an_attachment_is_handed_out_as_a_download(pages, technician):
    item = make_item(technician)
    pages.post(f"/equipment/{item.pk}/attach/", {"file": SimpleUploadedFile("a.html", b"<p>Hi")})
    answer = pages.get(f"/attachments/{item.attachments.get().pk}/")
    assert (answer.content, answer["Content-Type"]) == (b"<p>Hi", "application/octet-stream")


@pytest.mark.parametrize("path", ["", "?export=xlsx", "{pk}/", "{pk}/timeline/"])
def test_queries_do_not_grow(pages, manager, path):
    item = make_item(manager)

    def add_rows():
        name = f"Row {Equipment.objects.count()}"
        make_item(manager, part_of=item, owner=add_customer(manager, name=name))
        add_schedule(manager, item, name=name, every=1)
        record_event(manager, item, "note", name)
        issue_record(manager, item, date(2025, 6, 1))
        attach_file(manager, item, "manual.txt", b"Read me.")

    add_rows()
    assert_queries_do_not_grow(pages, "/equipment/" + path.format(pk=item.pk), add_rows)
