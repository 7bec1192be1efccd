"""An import takes the write lock in short turns, and is still all or nothing."""

from contextlib import contextmanager
from datetime import timedelta
from itertools import pairwise

import pytest
from django.db import connection

from equipment.imports.services import confirm_import, import_job
from equipment.models import CalibrationRecord, Customer, Equipment, Event, Schedule
from equipment.register.services import update_equipment
from equipment.schedules.services import add_schedule
from labcal import service
from labcal.audit import batches, trail
from labcal.audit.verification import verify
from labcal.errors import Conflict
from labcal.jobs.services import enqueue
from labcal.models import AuditEvent, Batch, Job, WaitingEvent
from labcal.system.housekeeping import tidy_up
from tests.equipment.imports.importing import imported, start
from tests.support.register import make_item

REGISTER = """\
Tag,Name,Owner,Location,Part of,Interval
OLD,Renamed,Ward 3,Room 2,SET,6 months
SET,Set,Ward 3,Room 1,,12 months
NEW,Pump,,Room 1,SET,12 months
"""


class Crash(BaseException):
    pass


@pytest.fixture
def old(technician):
    return make_item(technician, asset_tag="OLD", name="Old", location="Room 1")


@pytest.fixture
def around_turns(monkeypatch):
    """Has `act()` called after each of the import's turns, when the lock is free."""
    locked_transaction, busy = service.locked_transaction, []
    monkeypatch.setattr(batches, "EVENTS_IN_A_TURN", 2)

    @contextmanager
    def around_turns(act):
        @contextmanager
        def turn(**options):
            is_outermost = len(connection.atomic_blocks) == depth
            with locked_transaction(**options):
                yield
            if is_outermost and not busy:
                busy.append(True)
                try:
                    act()
                finally:
                    busy.pop()

        depth = len(connection.atomic_blocks)
        with monkeypatch.context() as patch:
            patch.setattr(service, "locked_transaction", turn)
            yield

    return around_turns


def register():
    items = Equipment.objects.values_list("asset_tag", "name", "owner__name", "part_of__asset_tag")
    return (*items, Customer.objects.count(), Schedule.objects.count(), Event.objects.count())


NOTHING = (("OLD", "Old", None, None), 0, 0, 0)
ALL = (
    ("NEW", "Pump", None, "SET"),
    ("OLD", "Renamed", "Ward 3", "SET"),
    ("SET", "Set", "Ward 3", None),
    *(1, 3, 1),
)


def test_between_any_two_turns_the_lab_has_all_or_nothing_and_a_sound_trail(
    technician, old, around_turns
):
    seen = []
    with around_turns(lambda: seen.append((register(), verify(print).fault_count))):
        imported(technician, REGISTER, existing="update")

    assert set(seen) == {(NOTHING, 0), (ALL, 0)}
    assert not WaitingEvent.objects.exists()
    assert not Batch.objects.exists()


def test_no_turn_chains_more_events_for_a_longer_file(technician, around_turns):
    heads = [trail.head().sequence]
    with around_turns(lambda: heads.append(trail.head().sequence)):
        imported(technician, "Tag,Name\n" + "".join(f"P-{n},Pump\n" for n in range(20)))

    # The file, and the import's start and finish.
    assert max(after - before for before, after in pairwise(heads)) == 3
    assert AuditEvent.objects.filter(action="equipment.registered").count() == 20


def test_what_a_crash_left_unpublished_is_forgotten(technician, old, around_turns, monkeypatch):
    def die():
        if WaitingEvent.objects.exists():
            raise Crash

    # A process that is killed tidies nothing up.
    monkeypatch.setattr(batches.Staging, "settle", lambda staged: None)
    head = trail.head()
    with around_turns(die), pytest.raises(Crash):
        imported(technician, REGISTER, existing="update")
    tidy_up()
    assert WaitingEvent.objects.exists()

    monkeypatch.setattr(batches, "ABANDONED_AFTER", timedelta(0))
    tidy_up()

    assert not WaitingEvent.objects.exists()
    assert register() == NOTHING
    assert trail.head() == head


def test_a_job_that_died_after_publishing_only_finishes_the_trail(technician, monkeypatch):
    job = confirm_import(technician, start(technician, "Tag,Name\nA,Pump\nB,Bath"))
    with monkeypatch.context() as patch:
        patch.setattr(batches.Staging, "settle", lambda staged: None)
        import_job(job)
    assert WaitingEvent.objects.count() == 2

    import_job(job)

    assert AuditEvent.objects.filter(action="equipment.registered").count() == 2
    assert Equipment.objects.count() == 2


def test_an_edit_follows_the_event_that_was_still_waiting(technician, monkeypatch):
    monkeypatch.setattr(batches.Staging, "settle", lambda staged: None)
    imported(technician, "Tag,Name\nA,Pump")

    item = update_equipment(technician, Equipment.objects.get(), {"name": "Edited"})

    actions = [event.action for event in trail.events_of(item)]
    assert actions == ["equipment.changed", "equipment.registered"]
    assert verify(print).fault_count == 0


def test_others_records_do_not_take_the_keys_of_staged_ones(technician, old, around_turns):
    other = make_item(technician, asset_tag="OTHER")

    def add_one():
        add_schedule(technician, other, name=f"No. {other.schedules.count()}", every=1)

    with around_turns(add_one):
        imported(technician, REGISTER, existing="update")

    assert Schedule.objects.exclude(equipment=other).count() == 3
    assert verify(print).fault_count == 0


def test_a_change_to_an_item_that_is_already_staged_stops_the_import(technician, old, around_turns):
    def edit_once_staged():
        if WaitingEvent.objects.filter(subject_type="equipment.event").exists():
            update_equipment(technician, old, {"name": "Edited meanwhile"})

    with around_turns(edit_once_staged), pytest.raises(Conflict, match="OLD was changed"):
        imported(technician, REGISTER, existing="update")

    assert register() == (("OLD", "Edited meanwhile", None, None), 0, 0, 0)
    assert not WaitingEvent.objects.exists()


def test_an_items_certificates_build_on_each_other_across_turns(manager, old):
    add_schedule(manager, old, every=12)
    verdicts = ["pass", "pass", "pass", "fail", "fail", "fail", "fail", "fail", "pass"]
    rows = [f"OLD,C-{n},Example Institute,{2015 + n}-03-01,{v}" for n, v in enumerate(verdicts)]
    text = "\n".join(["Standard,Certificate no.,Laboratory,Date,Verdict", *rows])

    imported(manager, text, "history", accept="now")

    old.refresh_from_db()
    changes = old.events.order_by("day").values_list("day__year", "after")
    assert list(changes) == [(2018, "quarantined"), (2023, "in_service")]
    assert str(old.due_on) == "2024-03-01"
    assert CalibrationRecord.objects.filter(status="accepted").count() == 9
    assert verify(print).fault_count == 0


def test_a_job_that_a_rehearsed_service_asks_for_is_published_with_the_rest(technician, old):
    with batches.staging() as staged:
        staged.rehearse(lambda: enqueue(technician, "example.follow_up", old, "Follow up"), [], [])
        assert not Job.objects.exists()
        with staged.publishing():
            pass

    job = Job.objects.get(state="queued", handler="example.follow_up")
    assert staged.job_ids == [job.pk]
