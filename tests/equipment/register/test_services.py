from datetime import date

import pytest

from equipment.history.events import move_equipment, record_event
from equipment.models import Equipment, Schedule
from equipment.register.services import delete_equipment, update_equipment
from equipment.register.timeline import timeline
from equipment.schedules.services import add_schedule
from labcal.audit.trail import events_of
from labcal.errors import Forbidden, Refusal
from tests.support.register import issue_record, make_item


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"asset_tag": "t-1"}, "other letter case"),
        ({"asset_tag": "T-2\n"}, "one line"),
        ({"range_min": "200"}, "ends below its start"),
        ({"range_min": "cold"}, "not a number"),
        ({"resolution": "0"}, "above zero"),
        ({"tolerance": "-1"}, "cannot be negative"),
        ({"channels": ["A", "a"]}, "same name"),
        ({"channels": "AB"}, "list of names"),
        ({"properties": {"volume": "big"}}, "not a number"),
        ({"properties": {"volume": "1 200 l"}}, "without spaces"),
    ],
)
def test_bad_records_are_refused(technician, fields, cause):
    make_item(technician, asset_tag="T-1")
    with pytest.raises(Refusal, match=cause):
        make_item(technician, **fields)


def test_an_auditor_only_reads(auditor):
    with pytest.raises(Forbidden):
        make_item(auditor)


def test_sets_are_one_level_deep_and_move_together(technician):
    box = make_item(technician, location="Safe")
    piece = make_item(technician, part_of=box, location="Safe")
    lent = make_item(technician, part_of=box, location="Room 9")
    with pytest.raises(Refusal, match="itself a member"):
        update_equipment(technician, box, {"part_of": piece})
    with pytest.raises(Refusal, match="members of its own"):
        update_equipment(technician, box, {"part_of": make_item(technician)})

    move_equipment(technician, box, "Bench")
    assert [Equipment.objects.get(pk=x.pk).location for x in (piece, lent)] == ["Bench", "Room 9"]


def test_a_new_location_is_a_move(technician):
    item = make_item(technician, location="Room 1")
    update_equipment(technician, item, {"location": "Room 2", "firmware": "2.1"})
    assert [entry.text for entry in timeline(item)] == ["From Room 1 to Room 2."]
    assert [event.action for event in events_of(item)][:2] == [
        "equipment.moved",
        "equipment.changed",
    ]


def test_the_timeline_runs_from_the_newest(manager):
    item = make_item(manager)
    record_event(manager, item, "repair", "New probe.", day=date(2025, 5, 1))
    issue_record(manager, item, date(2025, 6, 1))
    issue_record(manager, item, date(2025, 4, 1), purpose="check")
    assert [entry.kind for entry in timeline(item)] == ["calibration", "repair", "check"]
    assert [entry.kind for entry in timeline(item, "repair")] == ["repair"]


def test_only_an_item_without_history_can_be_deleted(manager):
    mistake, used = make_item(manager), make_item(manager)
    for item in (mistake, used):
        add_schedule(manager, item, every=12)
    issue_record(manager, used, date(2025, 6, 1))

    delete_equipment(manager, mistake)
    with pytest.raises(Refusal, match="Retire it instead"):
        delete_equipment(manager, used)
    assert Equipment.objects.get() == Schedule.objects.get().equipment == used
