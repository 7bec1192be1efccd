"""A reference with a tolerance of 0.05 °C comes back 0.40 °C out as found, and adjusted."""

import math
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods.samples import sample
from budgets.runs.setup import Choice, choose_standards
from budgets.runs.workflow import submit_run
from certificates.impact.amendments import start_amendments
from certificates.impact.assessment import assess
from certificates.impact.decisions import decide, undecided
from certificates.impact.services import close_nonconformity, open_nonconformity
from certificates.issued.services import start_amendment
from certificates.models import Nonconformity
from certificates.review.approval import issue
from certificates.review.reviews import Review
from certificates.snapshot.model import Snapshot
from dashboard.panels import panels_for
from equipment.imports.planning import plan_import
from equipment.imports.services import import_at_once
from equipment.models import CalibrationRecord
from equipment.register.services import update_equipment
from equipment.trace.chain import chain_of
from labcal.errors import Refusal
from labcal.jobs.services import latest_job
from labcal.lab.clock import lab_today
from tests.certificates.impact.lab import assessed, effects
from tests.support.certificates import draft_of, issue_run, review_hash
from tests.support.people import pages_as
from tests.support.standards import add_standard, certify, points_of

KEY = "digital-thermometer"


def ago(days):
    return lab_today() - timedelta(days)


class Bench:
    def __init__(self, technician, manager):
        self.technician, self.manager = technician, manager
        self.lab = SampleLab(technician, manager)
        self.reference = add_standard(
            manager, resolution="0.001", tolerance="0.05", declared_drift="0", drift_basis="Maker"
        )
        certify(manager, self.reference, ago(300), self.points("0.020", "0.01"))

    def points(self, correction, U, **more):
        return points_of((-10, correction, U), (110, correction, U), **more)

    def compare(self, reference, days, above="0.10", **fields):
        """The reference reads each point, and the item so much more."""
        item = self.lab.item(KEY, **fields)
        run = self.lab.set_up(KEY, item, day=ago(days))
        facts = sample(KEY, run.day).facts
        gear = {used.role: self.lab.standard(used.standard) for used in facts.standards}
        choices = [Choice(*each) for each in (gear | {"reference": reference}).items()]
        choose_standards(self.technician, run.sitting, choices)
        nominal = {point.key: Decimal(point.nominal) for point in facts.points}
        offset = {"ref": Decimal("0.00"), "ind": Decimal(above)}
        rows = (replace(r, value=str(nominal[r.point] + offset[r.series])) for r in facts.readings)
        self.lab.read(run, replace(facts, readings=tuple(rows)))
        return submit_run(self.technician, run)

    def certified(self, *args, **fields):
        return issue_run(self.manager, self.compare(*args, **fields))

    def working_standard(self, tolerance):
        fields = {"margin": "1", "declared_drift": "0", "drift_basis": "Maker", "use": "standard"}
        return self.certified(self.reference, 35, resolution="0.01", tolerance=tolerance, **fields)

    def found_out(self, days=5, as_found="-0.380"):
        points = self.points("0.000", "0.01", as_found=Decimal(as_found), as_found_U=Decimal("0.2"))
        return certify(self.manager, self.reference, ago(days), points)

    def amended(self, certificate):
        start_amendment(self.manager, certificate, "The reference was out")
        return self.signed(certificate)

    def signed(self, certificate):
        return issue_run(self.manager, submit_run(self.technician, certificate.run))


@pytest.fixture
def bench(technician, manager):
    return Bench(technician, manager)


def first_result(certificate):
    return certificate.result.outcome.sets[-1].tests[0].points[0].result


def u_of(certificate):
    result = first_result(certificate)
    return result.U / result.k


def test_a_used_standard_found_out_opens_one_nonconformity(bench, manager):
    certificate = bench.certified(bench.reference, 30)
    evidence = bench.found_out()

    finding = Nonconformity.objects.get()
    assert finding.evidence == evidence
    assert latest_job(finding).is_pending
    assert {panel.key: panel.count for panel in panels_for(manager)}["nonconformities"] == 1
    assess(finding)
    assert list(effects(finding)) == [certificate.number]

    by_hand = {"standard": bench.reference, "evidence": evidence, "description": "Bent sheath"}
    assert open_nonconformity(manager, by_hand) == finding
    assert Nonconformity.objects.get().description == "Bent sheath"


def test_an_imported_certificate_opens_one_too(bench, manager):
    bench.certified(bench.reference, 30)
    content = (
        "Asset tag,Certificate number,Calibrated on,Laboratory,Reading,Correction,U\n"
        f"REF-1,EX-9,{ago(5)},Example Metrology Ltd,50,-0.38,0.01\n"
    ).encode()
    planned = plan_import(manager, "history", content, {"accept": "now", "k": "2"}, {})

    import_at_once(manager, "history", "history.csv", content, planned)

    assert latest_job(Nonconformity.objects.get(evidence__number="EX-9")).is_pending


def test_an_unused_standard_opens_none(bench):
    bench.found_out()
    assert not Nonconformity.objects.exists()


def test_an_amendment_carries_the_finding_and_the_next_one_keeps_it(bench, manager):
    original = bench.certified(bench.reference, 30, tolerance="0.3")
    evidence = bench.found_out()
    finding = Nonconformity.objects.get()
    assess(finding)
    decide(manager, finding, undecided(finding), "amend", "The verdict changes")

    pages_as(manager).post(f"{finding.get_absolute_url()}amend/")
    assert start_amendments(manager, finding) == []
    amendment = bench.signed(original)

    # 0.10 above a reference whose correction was −0.38, not +0.02; its U is 0.2, not 0.01.
    assert first_result(original).value == pytest.approx(0.08)
    assert first_result(amendment).value == pytest.approx(0.48)
    assert u_of(amendment) == pytest.approx(math.sqrt(u_of(original) ** 2 - 0.005**2 + 0.1**2))
    (cited,) = Snapshot.from_json(amendment.snapshot).findings
    assert f"NC-{finding.pk}" in cited
    assert evidence.number in cited
    assert amendment.record.links_up.get(is_evidence=True).standard_record == evidence
    assert chain_of(amendment.record).gaps == chain_of(original.record).gaps

    close_nonconformity(manager, finding, "Amended")
    update_equipment(manager, amendment.equipment, {"serial": "132"})
    again = bench.amended(amendment)
    assert first_result(again).value == pytest.approx(0.48)
    assert Snapshot.from_json(again.snapshot).findings == (cited,)


def test_a_typed_error_brings_its_own_uncertainty(bench, manager):
    original = bench.certified(bench.reference, 30)
    assessed(manager, bench.reference, error="0.3")
    assessed(manager, bench.reference, error="0.4", error_U="0.2")

    amendment = bench.amended(original)

    assert first_result(amendment).value == pytest.approx(0.48)
    assert u_of(amendment) == pytest.approx(math.hypot(u_of(original), 0.1))


def test_a_finding_after_an_adjustment_does_not_reach_back_beyond_it(bench):
    original = bench.certified(bench.reference, 30)
    bench.found_out(20)
    bench.found_out(5, as_found="0.9")

    assert first_result(bench.amended(original)).value == pytest.approx(0.48)


def test_a_failure_from_before_an_upgrade_is_listed_and_carried_too(bench, manager):
    original = bench.certified(bench.reference, 30)
    bench.found_out()
    Nonconformity.objects.all().delete()

    assert {panel.key: panel.count for panel in panels_for(manager)}["unassessed_failures"] == 1
    assert first_result(bench.amended(original)).value == pytest.approx(0.48)


@pytest.mark.parametrize("standard_first", [True, False])
def test_the_finding_passes_through_a_working_standard(bench, manager, standard_first):
    working = bench.working_standard("0.2")
    original = bench.certified(working.equipment, 20)
    bench.found_out()
    finding = Nonconformity.objects.get()
    assess(finding)

    assert effects(finding)[original.number] == (2, "beyond_u")
    working.equipment.refresh_from_db()
    assert working.equipment.status == "quarantined"

    if standard_first:
        assert bench.amended(working).verdict == "fail"
    amendment = bench.amended(original)
    # 0.10 above a working standard that itself read 0.48 high.
    assert first_result(amendment).value == pytest.approx(0.58)
    assert amendment.result.facts.findings == (finding.pk,)


def test_a_second_failure_leaves_the_first_in_the_working_standards_figures(bench):
    original = bench.certified(bench.working_standard("1").equipment, 20)
    bench.found_out(10)
    bench.found_out(5, as_found="0.9")

    assert first_result(bench.amended(original)).value == pytest.approx(0.58)


def test_an_amendment_is_not_issued_on_figures_that_cannot_be_corrected(bench, manager):
    original = bench.certified(bench.working_standard("1").equipment, 20)
    narrow = points_of((0, "0.000", "0.01"), as_found=Decimal("-0.380"))
    certify(manager, bench.reference, ago(5), narrow)
    update_equipment(manager, original.equipment, {"serial": "132"})

    with pytest.raises(Refusal, match="cannot be recomputed"):
        bench.amended(original)


def test_an_error_entered_for_the_working_standard_too_is_not_counted_twice(bench, manager):
    working = bench.working_standard("1")
    original = bench.certified(working.equipment, 20)
    bench.found_out()
    assessed(manager, working.equipment, error="0.4")

    assert first_result(bench.amended(original)).value == pytest.approx(0.58)


def test_a_finding_voids_a_waiting_draft_and_the_next_one_carries_it(bench, manager):
    run = bench.compare(bench.reference, 30, tolerance="0.2")
    draft = draft_of(run)
    evidence = bench.found_out()
    assert Review.of(draft).voided_by

    certificate = issue_run(manager, run)

    assert first_result(certificate).value == pytest.approx(0.48)
    assert certificate.verdict == "fail"
    (cited,) = Snapshot.from_json(certificate.snapshot).findings
    assert evidence.number in cited
    assert Nonconformity.objects.get().carried.get().record == certificate.record


def test_a_run_entered_after_the_failure_opens_the_finding_and_carries_it(bench):
    bench.found_out()
    assert first_result(bench.certified(bench.reference, 30)).value == pytest.approx(0.48)


def test_a_waiting_run_takes_a_finding_through_its_working_standard(bench, manager):
    run = bench.compare(bench.working_standard("1").equipment, 20)
    bench.found_out()
    assess(Nonconformity.objects.get())

    assert first_result(issue_run(manager, run)).value == pytest.approx(0.58)


def test_work_after_the_adjustment_carries_no_finding(bench):
    bench.certified(bench.reference, 30)
    bench.found_out()

    later = bench.certified(bench.reference, 2)

    assert first_result(later).value == pytest.approx(0.10)
    assert later.result.facts.findings == ()


def test_work_signed_after_a_finding_of_unknown_size_joins_its_list(bench, manager):
    run = bench.compare(bench.reference, 30)
    assessed(manager, bench.reference)
    finding = Nonconformity.objects.get()
    first_search = latest_job(finding)

    issue_run(manager, run)

    assert latest_job(finding) != first_search


@pytest.mark.parametrize(
    ("chosen", "recorded", "status"),
    [("", "quarantine", "quarantined"), ("renew", "renew", "in_service")],
)
def test_the_signer_disposes_of_an_undecided_item_beyond_its_tolerance(
    bench, manager, chosen, recorded, status
):
    draft = draft_of(bench.compare(bench.reference, 3, "0.53", resolution="0.1", tolerance="0.5"))
    assert draft.verdict == "undecided"
    assert "beyond_tolerance" in [flag.kind for flag in Review.of(draft).flags]
    assert 'name="disposition"' in pages_as(manager).get(draft.get_absolute_url(), follow=True).text

    record = issue(manager, draft, review_hash(draft), chosen).record

    item = CalibrationRecord.objects.get(pk=record.pk).equipment
    assert record.disposition == recorded
    assert item.status == status
    renewed = item.schedules.filter(counted_from=ago(3)).exists()
    assert renewed == (recorded == "renew")
