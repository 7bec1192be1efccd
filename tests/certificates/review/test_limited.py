import datetime as dt
from dataclasses import replace

import pytest
from django.urls import reverse

from budgets.bench.samples import SampleLab
from budgets.methods import calculate
from budgets.methods.samples import sample
from budgets.runs.points import set_points
from budgets.runs.workflow import submit_run
from certificates.dcc.writer import write_dcc
from certificates.document.rendering import render_html
from certificates.issued.public import public_certificate
from certificates.labels.printing import labels_of
from certificates.review.approval import issue
from certificates.review.reviews import Review
from certificates.snapshot.model import Snapshot
from equipment.analysis.history import Limitation
from equipment.analysis.ranges import RangeKey
from equipment.analysis.standard import correction_at
from equipment.history.limited import limitations_of
from equipment.history.validity import standard_on
from equipment.trace.impact import suspects_of_standard
from labcal.errors import Refusal
from labcal.lab.clock import lab_today
from tests.budgets.methods.builders import edited, with_series
from tests.certificates.checks import assert_valid_dcc
from tests.support.certificates import draft_of, review_hash

OHMS = Limitation("Resistance", "6 kΩ")


def meter_facts(day, *, only=None, without=(), wrong=()):
    """The sample's run for some of its functions; the `wrong` ones read a tenth too high."""
    facts = sample("multimeter", day).facts
    points = [p for p in facts.points if p.function not in without and only in (None, p.function)]
    functions = {point.key: point.function for point in points}
    readings = [
        replace(r, value=f"{float(r.value) * 1.1:.3f}") if functions[r.point] in wrong else r
        for r in facts.readings
        if r.point in functions
    ]
    return replace(facts, points=tuple(points), readings=tuple(readings))


@pytest.fixture
def lab(technician, manager):
    return SampleLab(technician, manager)


@pytest.fixture
def meter(lab):
    return lab.item("multimeter", use="standard")


@pytest.fixture
def calibrate(lab, meter):
    def calibrate(days_ago=0, disposition="", **which):
        day = lab_today() - dt.timedelta(days=days_ago)
        run, facts = lab.set_up("multimeter", meter, day=day), meter_facts(day, **which)
        set_points(lab.technician, run, facts.points)
        draft = draft_of(submit_run(lab.technician, lab.read(run, facts)))
        certificate = issue(lab.manager, draft, review_hash(draft), disposition)
        meter.refresh_from_db()
        return certificate

    return calibrate


def outcome_of(**which):
    meter = sample("multimeter")
    return calculate(meter.method, meter_facts(meter.facts.day, **which))


def test_a_meter_that_passes_in_every_range_is_not_limited():
    assert outcome_of().limited == ()


def test_a_meter_that_fails_in_every_range_fails_as_a_whole():
    outcome = outcome_of(wrong={p.function for p in sample("multimeter").facts.points})
    assert (outcome.verdict, outcome.limited) == ("fail", ())


def test_a_failure_that_belongs_to_no_range_fails_the_meter_as_a_whole():
    meter = sample("multimeter")
    series = [{"name": "lit", "choices": "Yes; No", "passing": "Yes"}]
    visual = {"name": "display", "unit": "1", "series": series}
    method = edited(meter.method, lambda document: document["tests"].append(visual))
    facts = with_series(
        meter_facts(meter.facts.day, without=["Resistance"]), "display", "1", lit="No"
    )
    outcome = calculate(method, facts)
    assert (outcome.verdict, outcome.limited) == ("fail", ())


def test_a_failed_range_leaves_the_others_in_service(calibrate, meter):
    record = calibrate(wrong=["Resistance"]).record
    assert (record.verdict, meter.status) == ("fail", "in_service")
    assert meter.expires_on > lab_today()
    assert limitations_of(meter) == (OHMS,)
    standard = standard_on(meter, lab_today()).standard
    volts = correction_at(standard, 5.003, day=lab_today(), unit="V", key=RangeKey("DCV", "6 V"))
    assert volts.value == pytest.approx(-0.003, abs=0.0002)
    with pytest.raises(Refusal, match="failed on certificate"):
        correction_at(standard, 5.5, day=lab_today(), unit="kΩ", key=RangeKey("Resistance"))


def test_work_after_a_limited_calibration_is_not_put_in_doubt_by_it(calibrate, meter):
    earlier, limited = calibrate(20).record, calibrate(10, wrong=["Resistance"]).record
    suspects, _ = suspects_of_standard(meter, limited.calibrated_on, limited)
    assert suspects == [earlier]


def test_an_untested_range_is_named_wherever_the_calibration_is(calibrate, meter, client, manager):
    certificate = calibrate(without=["Resistance"])
    snapshot, named = Snapshot.from_json(certificate.snapshot), "Not tested: Resistance 6 kΩ."
    cover = render_html(snapshot).partition('class="closing"')[0]
    assert named in cover
    assert "Pass in the ranges tested only" in cover
    assert_valid_dcc(xml := write_dcc(snapshot))
    assert named in xml.decode()
    assert b"<dcc:conformity>" not in xml.partition(b"</dcc:administrativeData>")[0]
    assert "Resistance 6 kΩ" in public_certificate(certificate.public_token).reservations[0]
    assert labels_of([meter.pk])[0].not_for == "Not for Resistance 6 kΩ"
    client.force_login(manager)
    assert named in client.get(meter.get_absolute_url()).text


def test_the_reviewer_is_flagged(lab, meter):
    run, facts = lab.set_up("multimeter", meter), meter_facts(lab_today(), wrong=["Resistance"])
    review = Review.of(draft_of(submit_run(lab.technician, lab.read(run, facts))))
    (flag,) = (each for each in review.flags if each.kind == "limited")
    assert flag.message.startswith("Failed: Resistance 6 kΩ. Unless it is quarantined")


def test_the_flag_of_a_supplement_says_which_range_has_failed(calibrate, lab, meter):
    calibrate(days_ago=40, wrong=["Resistance"], without=["DC current"])
    run, facts = lab.set_up("multimeter", meter), meter_facts(lab_today(), only="DC current")
    set_points(lab.technician, run, facts.points)
    review = Review.of(draft_of(submit_run(lab.technician, lab.read(run, facts))))
    (flag,) = (each for each in review.flags if each.kind == "limited")
    assert "these limitations remain: Failed: Resistance 6 kΩ." in flag.message


def test_the_signer_may_quarantine_instead(calibrate, meter):
    calibrate(disposition="quarantine", without=["Resistance"])
    assert meter.status == "quarantined"


def test_an_item_with_no_range_left_is_quarantined(calibrate, meter):
    calibrate(only="Resistance", wrong=["Resistance"])
    assert meter.status == "quarantined"


def test_calibrating_the_missing_range_lifts_its_limitation_and_renews_nothing(calibrate, meter):
    first = calibrate(days_ago=40, wrong=["Resistance"])
    due = meter.expires_on
    calibrate(only="Resistance")
    assert limitations_of(meter) == ()
    assert meter.expires_on == due
    standard = standard_on(meter, lab_today()).standard
    volts = correction_at(standard, 5.003, day=lab_today(), unit="V", key=RangeKey("DCV", "6 V"))
    assert volts.certificate_ids == (first.record.pk,)


def test_a_supplement_leaves_other_limitations_as_they_were(calibrate, meter):
    calibrate(days_ago=40, wrong=["Resistance"], without=["DC current"])
    calibrate(only="DC current")
    assert limitations_of(meter) == (OHMS,)


def test_a_missing_range_that_then_fails_does_not_take_the_others_out_of_use(calibrate, meter):
    calibrate(days_ago=40, without=["Resistance"])
    calibrate(only="Resistance", wrong=["Resistance"])
    assert meter.status == "in_service"
    assert limitations_of(meter) == (OHMS,)


def test_a_limited_pass_is_marked_in_the_list(calibrate, client, manager):
    calibrate(without=["Resistance"])
    client.force_login(manager)
    assert "Pass, limited" in client.get(reverse("certificate-list")).text
    assert "Pass, limited" in client.get(reverse("record-list")).text
