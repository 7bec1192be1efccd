"""That the trail and the triggers reach every kind of record, in every app."""

import csv
import io

import pytest
from django.apps import apps
from django.conf import settings
from django.db import IntegrityError, transaction

from budgets.models import Reading, Result
from certificates.issued.services import withdraw
from certificates.models import Certificate
from labcal.audit.verification import verify
from labcal.models import Audited, AuditEvent
from tests.support.certificates import sample_certificate
from tests.support.people import pages_as, rest_as
from tests.support.tampering import faults_after, rewrite_chain

# Work in progress, caches and what can be derived again.
NOT_RECORDS = {
    *("AuditEvent", "Job", "KeptAnswer", "Process", "SentDigest", "AffectedRecord"),
    *("Batch", "WaitingEvent", "OutgoingMessage", "Suspect"),
}


def test_every_model_is_audited_or_known_to_be_no_record():
    models = [model for model in apps.get_models() if model._meta.app_label in settings.LAB_APPS]

    assert {model.__name__ for model in models if not issubclass(model, Audited)} <= NOT_RECORDS


def test_what_a_certificate_rests_on_cannot_be_changed(technician, manager):
    certificate = sample_certificate(technician, manager)
    issued = Certificate.objects.filter(pk=certificate.pk)
    withdraw(manager, certificate, "Wrong item")

    for attempt in (
        lambda: Reading.objects.update(value="1"),
        Reading.objects.all().delete,
        lambda: Result.objects.update(verdict="fail"),
        lambda: issued.update(snapshot={}),
        lambda: issued.update(number="Other"),
        lambda: issued.update(status="issued"),
        lambda: issued.update(end_reason="Other"),
        issued.delete,
    ):
        with pytest.raises(IntegrityError, match="is frozen"), transaction.atomic():
            attempt()
    assert verify(print).fault_count == 0


def test_a_reading_changed_along_with_its_trail_shows_against_the_certificate(technician, manager):
    certificate, reading = sample_certificate(technician, manager), Reading.objects.first()
    event = AuditEvent.objects.filter(subject_type="budgets.reading", subject_id=reading.pk)

    def cover_up():
        event.update(after=event.get().after | {"value": "0.03"})
        rewrite_chain()

    [plain] = faults_after(lambda: Reading.objects.filter(pk=reading.pk).update(value="0.03"))
    [covered] = faults_after(cover_up)

    assert plain.endswith("left, in: value.")
    assert covered.endswith(f"rewritten: certificate {certificate.number} knows another hash.")


def test_an_auditor_filters_and_exports_the_trail(admin, auditor, technician):
    query = f"?actor={admin.pk}&action=user.created"

    listed = rest_as(auditor).get(f"/api/v1/audit-events/{query}").json()["results"]
    exported = b"".join(pages_as(auditor).get(f"/audit/{query}&export=csv").streaming_content)

    rows = list(csv.DictReader(io.StringIO(exported.decode("utf-8-sig"))))
    assert [event["subject_name"] for event in listed] == ["Tess Example", "Audrey Example"]
    assert [row["Hash"] for row in rows] == [event["hash"] for event in listed]
