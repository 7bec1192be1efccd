import html
import re
from datetime import timedelta
from decimal import Decimal

import pytest

from certificates.impact import assessment
from certificates.impact.assessment import assess
from certificates.impact.services import open_nonconformity, revise_nonconformity
from certificates.issued.services import withdraw
from certificates.models import Certificate, Nonconformity
from equipment.models import Equipment
from equipment.standards.services import withdraw_record
from labcal.errors import Refusal
from labcal.lab.clock import lab_today
from labcal.models import Job
from tests.certificates.impact.lab import assessed, dependants, effects
from tests.support.certificates import sample_certificate
from tests.support.jobs import run_jobs
from tests.support.people import pages_as
from tests.support.standards import certify, points_of


def at_50(finding, certificate):
    shift = finding.affected.get(record=certificate.record).shifts[1]
    return [shift[key] for key in ("certified", "recomputed", "recomputed_verdict")]


def test_direct_results_are_recomputed_and_certificates_stay_untouched(
    technician, manager, monkeypatch
):
    lab = dependants(technician, manager)
    tight, loose, indirect = lab.tight.number, lab.loose.number, lab.indirect.number
    before = list(Certificate.objects.values())

    # A reference that reads 1 °C high hides 1 °C of each item's error: 1.148 − 0.090 > 1 fails.
    finding = assessed(manager, lab.reference, error="1.0")
    assert at_50(finding, lab.tight) == ["0.148", "1.148", "fail"]
    assert effects(finding) == {
        tight: (1, "verdict_changes"),
        loose: (1, "beyond_u"),
        indirect: (2, "indirect"),
    }
    assert finding.affected.first().new_verdict == "fail"

    overtaken = Nonconformity.objects.get()
    revise_nonconformity(manager, finding, {"error": "-0.05"})
    assess(overtaken)
    assert not finding.affected.exists()
    assess(finding)
    assert at_50(finding, lab.tight) == ["0.148", "0.098", "pass"]
    assert effects(finding)[tight] == (1, "within_u")

    monkeypatch.setattr(assessment, "RECOMPUTED_AT_ONCE", 1)
    monkeypatch.setattr(assessment, "BATCHES_IN_A_JOB", 1)
    Job.objects.update(state="done")
    revise_nonconformity(manager, finding, {"error": "1.0"})
    run_jobs()
    assert [effect for _, effect in effects(finding).values()][:2] == [
        "verdict_changes",
        "beyond_u",
    ]

    recent = assessed(manager, lab.reference, since=lab_today() - timedelta(10))
    assert effects(recent) == {loose: (1, "not_recomputed"), indirect: (2, "indirect")}

    # Neither the room thermometer nor the bath, which has no certificate, corrects a result.
    for tag in ("RG-01", "BA-02"):
        found = effects(assessed(manager, Equipment.objects.get(asset_tag=tag), error="0.3"))
        assert found == {tight: (1, "unmoved"), loose: (1, "unmoved"), indirect: (2, "indirect")}

    assert list(Certificate.objects.values()) == before
    assert f"Nonconformity {finding}" in pages_as(manager).get(lab.tight.get_absolute_url()).text


def test_a_later_certificate_or_a_withdrawal_can_be_the_finding(technician, manager):
    lab = dependants(technician, manager)
    used = lab.reference.records.first()
    points = points_of((-10, "-0.8", "0.037"), (55, "-0.8", "0.037"), (110, "-0.8", "0.037"))
    failing = certify(manager, lab.reference, lab_today(), points, verdict="fail")

    # The correction was 0 and is now −0.8: 0.948 + 0.090 is no longer inside 1.
    finding = assessed(manager, lab.reference, evidence=failing)
    assert at_50(finding, lab.tight) == ["0.148", "0.948", "undecided"]

    narrow = certify(manager, lab.reference, lab_today(), points[:2], number="EX-2")
    row = assessed(manager, lab.reference, evidence=narrow).affected.filter(level=1).first()
    assert row.effect == "not_recomputed"
    assert "out of range" in row.remark

    withdraw_record(manager, used, "Issued in error")
    assert len(effects(assessed(manager, lab.reference, void_record=used))) == 3

    # Its corrected version counts as left, and with its own U: √(0.090² − 0.037² + 0.2²) = 0.22.
    points = points_of((-10, 0, "0.2"), (110, 0, "0.2"), as_found=Decimal("-0.002"))
    corrected = certify(manager, lab.reference, used.calibrated_on, points, replaces=used)
    finding = assessed(manager, lab.reference, void_record=used, evidence=corrected)
    shift = finding.affected.get(record=lab.tight.record).shifts[1]
    assert (shift["recomputed"], shift["U"], shift["recomputed_U"]) == ("0.15", "0.090", "0.22")


def test_the_error_of_one_weight_moves_only_its_loads(technician, manager):
    sample_certificate(technician, manager, "balance")
    weights = Equipment.objects.get(asset_tag="WS-01")

    finding = assessed(manager, weights, error="0.001", channel="200 g")

    moved = [shift for shift in finding.affected.get().shifts if shift["moves"] and shift["U"]]
    assert [shift["where"].endswith("200 g") for shift in moved] == [True]
    # The correction is the weight's value less the indication, and the weight was 1 mg lighter.
    assert float(moved[0]["recomputed"]) == pytest.approx(float(moved[0]["certified"]) - 0.001)
    with pytest.raises(Refusal, match=r"no channel or piece “250 g”. It has: 200 g, 100 g"):
        open_nonconformity(
            manager, {"standard": weights, "description": "Off", "error": "1", "channel": "250 g"}
        )


def test_withdrawing_a_working_standards_certificate_leads_to_its_impact(technician, manager):
    lab, pages = dependants(technician, manager), pages_as(manager)
    withdraw(manager, lab.loose, "The bath had not settled.")

    page = pages.get(lab.loose.get_absolute_url()).text
    url = html.unescape(re.search(r'href="([^"]+)">Assess the impact', page)[1])
    prefilled = {field.name: field.value() or "" for field in pages.get(url).context["form"]}
    pages.post(url, prefilled)
    run_jobs()

    finding = Nonconformity.objects.get()
    assert (finding.void_record, finding.description) == (lab.loose.record, lab.loose.end_reason)
    assert effects(finding) == {lab.indirect.number: (1, "not_recomputed")}
    assert "Assess the impact" not in pages.get(lab.loose.get_absolute_url()).text
