"""Random histories of a reference and the work done with it, held against a plain model.

The model knows only the order of the steps. It shares no code with LabCal. For a longer search,
give the number of histories in LABCAL_TEST_HISTORIES.
"""

import os
from contextlib import ExitStack
from copy import deepcopy
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest
import time_machine
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from budgets.runs.workflow import submit_run
from certificates.issued.services import start_amendment, withdraw
from certificates.models import Certificate
from equipment.history.status import change_status
from equipment.history.validity import standings_on
from equipment.register.services import register_equipment, update_equipment
from equipment.schedules.services import add_schedule, update_schedule
from equipment.standards.services import withdraw_outside_certificate
from labcal.errors import Refusal
from tests.support.certificates import issue_run
from tests.support.procedures import approved_procedure
from tests.support.scale import PROCEDURE, measure
from tests.support.standards import add_standard, certify, points_of

FIRST_DAY = date(2025, 3, 3)
# No error that the steps can give lies on either limit.
REFERENCE_TOLERANCE, ITEM_TOLERANCE = Decimal("0.1"), Decimal("0.255")
SMALL = st.sampled_from(["-0.06", "-0.03", "0.01", "0.04", "0.07"]).map(Decimal)
LARGE = st.sampled_from(["-0.40", "0.30"]).map(Decimal)
ANY = st.integers(0, 11)


@dataclass(eq=False)
class Calibration:
    number: str
    day: date
    found: Decimal
    left: Decimal
    withdrawn: bool = False


@dataclass(frozen=True)
class Moment:
    """The reference at one time. Only a withdrawal reaches back into it."""

    day: date
    interval: int
    calibrations: tuple[Calibration, ...] = ()
    away: bool = False

    @property
    def in_force(self):
        return [each for each in self.calibrations if not each.withdrawn][-1]

    @property
    def valid_until(self):
        return self.in_force.day + timedelta(self.interval)

    @property
    def usable(self):
        withdrawn = self.calibrations[self.calibrations.index(self.in_force) + 1 :]
        adjusted_since = any(each.found != each.left for each in withdrawn)
        return not self.away and not adjusted_since and self.day <= self.valid_until

    def correction_in_hindsight(self, now):
        """As found at the next calibration, if that was out of tolerance."""
        later = now.calibrations[now.calibrations.index(self.in_force) + 1 :]
        following = next((each for each in later if not each.withdrawn), None)
        if following and abs(following.found) > REFERENCE_TOLERANCE:
            return following.found
        return self.in_force.left


@dataclass(eq=False)
class Work:
    run: object
    shown: Decimal
    moment: Moment
    certificate: Certificate | None = None


class History(RuleBasedStateMachine):
    def __init__(self, technician, manager, signer, procedure):
        super().__init__()
        self.technician, self.manager, self.signer = technician, manager, signer
        self.procedure = procedure
        self.undo = ExitStack()
        self.undo.enter_context(transaction.atomic())
        self.clock = self.undo.enter_context(time_machine.travel(morning_of(FIRST_DAY)))
        self.now = Moment(FIRST_DAY, interval=30)
        self.evenings, self.waiting, self.signed = [], [], []
        self.records, self.snapshots, self.items = {}, {}, 0
        self.reference = add_standard(
            manager, unit="mm", tolerance=str(REFERENCE_TOLERANCE), declared_drift="0.01"
        )
        self.schedule = add_schedule(manager, self.reference, every=30, period="days")
        self.calibrate(Decimal("0.02"), Decimal("0.02"))

    def teardown(self):
        transaction.set_rollback(True)
        self.undo.close()

    def calibrate(self, found, left):
        if self.now.away:
            self.send_away_or_take_back()
        new = Calibration(f"EX-{len(self.records)}", self.now.day, found, left)
        as_found = None if found == left else found
        points = points_of((0, left, "0.01"), (20, left, "0.01"), as_found=as_found)
        self.records[new] = certify(
            self.manager, self.reference, new.day, points, number=new.number
        )
        self.now = replace(self.now, calibrations=(*self.now.calibrations, new))

    @rule(days=st.sampled_from([1, 9, 20, 31]))
    def let_time_pass(self, days):
        self.evenings.append(self.now)
        self.now = replace(self.now, day=self.now.day + timedelta(days))
        self.clock.move_to(morning_of(self.now.day))

    @rule(correction=SMALL)
    def certify(self, correction):
        self.calibrate(correction, correction)

    @rule(found=SMALL, left=SMALL)
    def adjust(self, found, left):
        self.calibrate(found, left)

    @rule(found=LARGE, left=SMALL)
    def find_out_of_tolerance(self, found, left):
        self.calibrate(found, left)
        if self.signed:
            self.amend(-1)

    @precondition(lambda self: self.now.in_force is not self.now.calibrations[0])
    @rule()
    def withdraw_the_references_certificate(self):
        newest = self.now.in_force
        withdraw_outside_certificate(self.manager, self.records[newest], "Of another gauge")
        newest.withdrawn = True

    @rule()
    def send_away_or_take_back(self):
        status = "in_service" if self.now.away else "out_for_calibration"
        change_status(self.manager, self.reference, status, "By courier")
        self.now = replace(self.now, away=not self.now.away)

    @rule(days=st.sampled_from([9, 20, 30, 60]))
    def reschedule(self, days):
        self.schedule.refresh_from_db()
        update_schedule(self.manager, self.schedule, {"every": days}, reason="Reviewed")
        self.now = replace(self.now, interval=days)

    @rule(shown=st.sampled_from(["9.75", "10.00", "10.22", "10.28"]), at_once=st.booleans())
    def use(self, shown, at_once):
        self.items += 1
        fields = {"name": "Caliper", "unit": "mm", "tolerance": str(ITEM_TOLERANCE)}
        item = register_equipment(self.technician, asset_tag=f"IT-{self.items}", **fields)
        arguments = (self.technician, self.procedure, item, self.reference, shown)
        if not self.now.usable:
            with pytest.raises(Refusal, match="REF-1"):
                submit_run(self.technician, measure(*arguments))
            return
        self.waiting.append(Work(measure(*arguments), Decimal(shown), self.now))
        if at_once:
            self.sign(-1)

    @precondition(lambda self: self.waiting)
    @rule(which=ANY)
    def sign(self, which):
        self.issue(self.waiting.pop(which % len(self.waiting)))

    @precondition(lambda self: self.signed)
    @rule(which=ANY)
    def amend(self, which):
        work = self.signed.pop(which % len(self.signed))
        start_amendment(self.manager, work.certificate, "The serial number was mistyped")
        work.run.refresh_from_db()
        update_equipment(self.technician, work.run.equipment, {"serial": work.certificate.number})
        self.issue(work)

    @precondition(lambda self: any(work.certificate.status == "issued" for work in self.signed))
    @rule(which=ANY)
    def withdraw_a_certificate(self, which):
        valid = [work.certificate for work in self.signed if work.certificate.status == "issued"]
        withdraw(self.manager, valid[which % len(valid)], "Of another item")

    def issue(self, work):
        if not work.moment.usable:
            with pytest.raises(Refusal, match="REF-1"):
                submit_run(self.technician, work.run)
            return
        work.certificate = issue_run(self.signer, submit_run(self.technician, work.run))
        snapshot = work.certificate.snapshot
        error = work.shown - (10 + work.moment.correction_in_hindsight(self.now))
        (row,) = snapshot["results"]["stages"][0]["tables"][0]["rows"]
        assert row["result"]["value"] == pytest.approx(float(error), abs=1e-9)
        assert work.certificate.verdict == ("pass" if abs(error) < ITEM_TOLERANCE else "fail")
        assert snapshot["standards"][0]["certificate"] == work.moment.in_force.number
        assert snapshot["standards"][0]["valid_until"] == str(work.moment.valid_until)
        self.snapshots[work.certificate.pk] = deepcopy(snapshot)
        self.signed.append(work)

    @invariant()
    def the_past_is_as_it_was(self):
        self.check_the_reference()
        stored = Certificate.objects.exclude(number=None).values_list("pk", "snapshot")
        assert dict(stored) == self.snapshots

    def check_the_reference(self):
        self.reference.refresh_from_db()
        for moment in (*self.evenings[-2:], self.now):
            (standing,) = standings_on([self.reference], moment.day)
            assert standing.usable == moment.usable, (moment, standing.problem)
            assert standing.records == (self.records[moment.in_force],)
            assert standing.valid_until == moment.valid_until


def morning_of(day):
    return datetime.combine(day, time(8), UTC)


def test_every_history_gives_the_models_correction_validity_and_verdict(db, request):
    with time_machine.travel(morning_of(FIRST_DAY - timedelta(1))):
        technician, manager = map(request.getfixturevalue, ("technician", "manager"))
        signer = request.getfixturevalue("add_user")("signer", "Sam Example", "manager")
        procedure = approved_procedure(manager, "scale", technician, text=PROCEDURE)
    run_state_machine_as_test(
        lambda: History(technician, manager, signer, procedure),
        settings=settings(
            max_examples=int(os.environ.get("LABCAL_TEST_HISTORIES", "10")),
            stateful_step_count=30,
            derandomize=True,
            deadline=None,
            suppress_health_check=list(HealthCheck),
            # Shrinking would take many minutes, and thirty steps can be read as they are.
            phases=[Phase.generate],
        ),
    )
