from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from equipment.history.events import record_event
from equipment.schedules.services import add_schedule
from tests.support.people import pages_as, rest_as
from tests.support.register import make_item

URL = "/api/v1/equipment/"


@pytest.fixture
def rest(technician):
    return rest_as(technician)


def test_registering_changing_and_deleting(rest):
    body = {"asset_tag": "T-1", "name": "Probe", "resolution": "0.10", "channels": ["A"]}
    made = rest.post(URL, body, format="json")
    assert (made.status_code, made.data["resolution"]) == (201, "0.10")
    assert rest.post(URL, body, format="json").data["errors"][0]["field"] == "asset_tag"

    url = f"{URL}{made.data['id']}/"
    change = {"firmware": "2", "revision": 1, "reason": "Updated."}
    assert rest.patch(url, change, format="json").data["revision"] == 2
    assert rest.patch(url, change, format="json").status_code == 409
    assert rest.patch(url, {"status": "lost"}, format="json").data["errors"][0]["field"] == "status"
    assert rest.get(URL, {"asset_tag": "T-1"}).data["results"][0]["firmware"] == "2"
    assert rest.delete(url).status_code == 204


def test_the_timeline_is_written_and_paged(rest, technician):
    item = make_item(technician)
    url = f"{URL}{item.pk}/"
    assert (
        rest.post(url + "move/", {"location": "Bench"}, format="json").data["location"] == "Bench"
    )
    repair = {"equipment": item.pk, "kind": "repair", "text": "New probe."}
    event = rest.post("/api/v1/equipment-events/", repair, format="json")
    assert event.status_code == 201
    lost = rest.post(url + "status/", {"status": "lost", "reason": "Gone."}, format="json")
    assert lost.data["status"] == "lost"

    first = rest.get(url + "timeline/", {"page_size": 2}).data
    entries = first["results"] + rest.get(first["next"]).data["results"]
    assert [entry["kind"] for entry in entries] == ["status", "repair", "move"]
    assert [e["kind"] for e in rest.get(url + "timeline/", {"q": "probe"}).data["results"]] == [
        "repair"
    ]
    assert rest.delete(url).status_code == 400


def test_attachments(rest, technician):
    body = {"equipment": make_item(technician).pk, "file": SimpleUploadedFile("a.txt", b"abc")}
    made = rest.post("/api/v1/attachments/", body, format="multipart").data
    url = f"/api/v1/attachments/{made['id']}/"
    assert made["sha256"].startswith("ba7816bf")
    assert rest.post(url + "archive/").data["is_current"] is False
    assert rest.get(url + "file/").content == b"abc"


def test_a_manager_voids_a_mistaken_event(rest, manager):
    item = make_item(manager)
    add_schedule(manager, item, every=12, last_done_on=date(2025, 3, 1))
    event = record_event(manager, item, "repair", "Another item's.", day=date(2025, 4, 1))
    url, reason = f"/api/v1/equipment-events/{event.pk}/void/", {"reason": "Wrong item."}
    assert item.due_on == date(2025, 4, 1)
    assert rest.post(url, reason, format="json").status_code == 403

    assert rest_as(manager).post(url, reason, format="json").data["voids"] == event.pk
    assert rest.get(f"{URL}{item.pk}/").data["due_on"] == "2026-03-01"
    assert rest.get(f"{URL}{item.pk}/timeline/").data["results"][1]["outcome"] == "void"
    assert (
        "void already" in pages_as(manager).post(f"/equipment/events/{event.pk}/void/", reason).text
    )
