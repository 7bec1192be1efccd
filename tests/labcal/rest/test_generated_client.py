"""A client that openapi-python-client makes from the OpenAPI document."""

import subprocess
import sys
from importlib import import_module
from io import BytesIO

import httpx
import pytest
from django.db import connection
from django.test import Client

from budgets.bench.samples import entries_of
from budgets.methods.samples import sample
from certificates.verification.report import verify
from labcal.accounts.tokens import issue_token
from labcal.wsgi import application
from tests.support.jobs import run_jobs
from tests.support.people import PASSWORD, rest_as
from tests.support.runs import empty_run


@pytest.fixture
def generated(db, tmp_path, monkeypatch):
    (tmp_path / "schema.json").write_bytes(Client().get("/api/v1/schema/").content)
    # Formatting the client's source would take longer than all the rest.
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    options = "--path schema.json --config config.json --meta none --output-path generated"
    command = [sys.executable, "-m", "openapi_python_client", "generate", "--fail-on-warning"]
    made = subprocess.run(command + options.split(), cwd=tmp_path, capture_output=True, text=True)
    assert made.returncode == 0, made.stdout + made.stderr
    monkeypatch.syspath_prepend(tmp_path)
    # Or each request would close the connection that holds the test's transaction.
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    return import_module("generated")


def caller(generated, user):
    client = generated.AuthenticatedClient(
        "http://localhost",
        issue_token(user, user, "Generated")[1],
        prefix="Token",
        httpx_args={"transport": httpx.WSGITransport(application)},
    )

    def call(area, operation, *path, **arguments):
        module = import_module(f"generated.api.{area}.{area}_{operation}")
        answer = module.sync_detailed(*path, client=client, **arguments)
        assert answer.status_code < 300, answer.content
        return answer.parsed

    return call


def test_it_takes_a_run_to_a_certificate(generated, technician, manager):
    models, types = import_module("generated.models"), import_module("generated.types")
    bench, office = caller(generated, technician), caller(generated, manager)
    earlier = empty_run(technician, manager)
    item = {"asset_tag": "TH-104", "name": "Thermometer", "kind": "digital thermometer"}
    item |= {"unit": "°C", "range_min": "0", "range_max": "100", "resolution": "0.1"}
    readings = [
        {"test": cell.test, "point": cell.point, "series": cell.series, "index": cell.index}
        | {"value": entry.value}
        for entry in entries_of(sample("digital-thermometer").facts)
        for cell in [entry.cell]
    ]

    body = models.EquipmentRequest.from_dict(item | {"tolerance": "1"})
    set_up = {
        "equipment": bench("equipment", "create", body=body).id,
        "procedure": earlier.procedure.pk,
        "item_condition": "Good",
        "inspection": earlier.inspection,
        "conditions": {"room": "22.4", "ramp": "0.02"},
    }
    run = bench("runs", "create", body=models.NewRunBodyRequest.from_dict(set_up)).id
    standards = [
        {"role": each.role, "equipment": each.equipment, "channel": each.channel}
        for each in bench("runs", "suggested_standards_list", run)
        if each.suggested
    ]
    body = models.PatchedRunRequest.from_dict({"standards": standards})
    bench("runs", "partial_update", run, body=body)
    file = types.File(BytesIO(b"ind\n50.4\n50.5\n"), "readings.csv")
    bench("reading_files", "create", body=models.NewReadingFileBodyRequest(run=run, file=file))
    body = models.EntriesBodyRequest.from_dict({"readings": readings})
    bench("runs", "readings_create", run, body=body)
    bench("runs", "submit_create", run)
    run_jobs()
    [draft] = office("certificates", "list", run=run).results
    review = office("certificates", "review_retrieve", draft.id)
    body = models.SignatureBodyRequest(password=PASSWORD, review_sha256=review.review_sha256)
    certificate = office("certificates", "approve_create", draft.id, body=body)
    pdf = office("certificates", "pdf_retrieve", draft.id).payload.read()

    assert certificate.status == "issued"
    assert len(verify(pdf).budgets) == 3


def test_a_form_is_still_taken_where_the_document_offers_only_json(technician):
    answer = rest_as(technician).post(
        "/api/v1/customers/", "name=Example+Works", content_type="application/x-www-form-urlencoded"
    )

    assert answer.data["name"] == "Example Works"
