from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.equipment.analysis.test_callendar import FIXED_POINTS
from tests.equipment.dcc.documents import comparison, dcc
from tests.support.people import rest_as
from tests.support.standards import add_standard, certify, drifting_standard, issue, points_of

ENTRY = {"number": "EX-1", "laboratory": "Example Metrology", "calibrated_on": "2025-03-01"}


def post(client, path, body):
    return client.post(f"/api/v1/{path}/", body, format="json")


def test_from_entry_to_withdrawal(manager, technician):
    reference, client, approver = add_standard(manager), rest_as(technician), rest_as(manager)
    points = [{"reading": "0.00", "correction": "0.10", "U": "0.04"}]
    record = post(client, "records", ENTRY | {"equipment": reference.pk, "points": points}).json()
    path = f"records/{record['id']}"
    assert (record["status"], record["points"][0]["correction"]) == ("pending", "0.10")

    client.patch(f"/api/v1/{path}/", {"table": "Reading;Error;U\n0.00;0.20;0.04"}, format="json")
    client.post(
        f"/api/v1/{path}/attach/",
        {"file": SimpleUploadedFile("a.pdf", b"scan")},
        format="multipart",
    )
    assert client.get(f"/api/v1/{path}/file/").content == b"scan"
    assert post(client, f"{path}/accept", {}).status_code == 403
    assert post(approver, f"{path}/accept", {}).json()["points"][0]["correction"] == "-0.20"
    assert client.get("/api/v1/standards/").json()["results"][0]["records"] == [record["id"]]

    post(approver, f"{path}/withdraw", {"reason": "Recalled"})
    assert "was withdrawn" in client.get(f"/api/v1/standards/{reference.pk}/").json()["problem"]


@pytest.mark.parametrize(
    "point", [{"reading": "0"}, {"reading": "0", "correction": "0", "U": "-1"}, 5, None]
)
def test_a_bad_point_is_refused_in_a_patch_too(manager, point):
    record = certify(manager, add_standard(manager), accept=False)
    answer = rest_as(manager).patch(
        f"/api/v1/records/{record.pk}/", {"points": [point]}, format="json"
    )
    assert answer.status_code == 400
    assert answer.json()["errors"][0]["field"].startswith("points")


def test_figures_at_a_value_and_date(manager):
    reference = drifting_standard(manager, drift_method="line")
    url = f"/api/v1/standards/{reference.pk}/figures/?value=20&on=2025-09-01"
    figures = rest_as(manager).get(url).json()
    obtained = (figures["correction"]["value"], figures["drift"]["u"], figures["trend"]["per_year"])
    assert obtained == pytest.approx((0.1030, 0.0205, 0.01399), abs=5e-5)
    assert [each["as_left"] for each in figures["history"]] == [0.05, 0.08, 0.07, 0.10]
    assert "weighted line" in figures["drift"]["source"]


def test_weights_used_together_have_no_single_history(manager):
    box, client = add_standard(manager, unit="g", discrete=True), rest_as(manager)
    certify(manager, box, points=points_of((10, "0.1", "0.2"), (20, "0.3", "0.4")))
    figures = client.get(f"/api/v1/standards/{box.pk}/figures/?value=30").json()
    assert (figures["correction"]["U"], figures["history"]) == (pytest.approx(0.6), None)
    assert "Declare the drift" in figures["drift_problem"]


def test_dcc_import(manager):
    body = {
        "equipment": add_standard(manager, serial="SN-1").pk,
        "dcc": SimpleUploadedFile("a.xml", dcc(comparison())),
    }
    record = rest_as(manager).post("/api/v1/records/import-dcc/", body, format="multipart").json()
    assert (record["number"], record["accreditation"], record["notes"]) == ("EX-7", "X-001", "")


def test_curve(manager):
    resistances = [{"temperature": t, "resistance": R} for t, R in FIXED_POINTS]
    body, client = (
        {"equipment": add_standard(manager).pk, "resistances": resistances},
        rest_as(manager),
    )
    record = post(client, "records", ENTRY | body).json()
    curve = client.get(f"/api/v1/records/{record['id']}/curve/").json()
    assert curve["R0"] == pytest.approx(100.002441845, abs=1e-8)


def test_a_study_counts_until_it_is_withdrawn(manager):
    bath, client = add_standard(manager, use="auxiliary"), rest_as(manager)
    body = {"equipment": bath.pk, "name": "uniformity", "studied_on": "2025-01-01"}
    study = post(client, "studies", body | {"points": [{"at": "-20", "value": "0.15"}]}).json()
    url = f"/api/v1/standards/{bath.pk}/studied/?name=uniformity&value=-20"
    assert client.get(url).json()["size"] == 0.15
    post(client, f"studies/{study['id']}/withdraw", {"reason": "Wrong probes"})
    assert client.get(url).status_code == 400


def test_chain_and_impact(manager):
    top, client = certify(manager, add_standard(manager)), rest_as(manager)
    item = issue(manager, add_standard(manager, "ITEM"), date(2025, 4, 1), top)
    chain = client.get(f"/api/v1/records/{item.pk}/traceability/").json()
    assert [node["asset_tag"] for node in chain["nodes"]] == ["ITEM", "REF-1"]
    for path in (f"records/{top.pk}", f"standards/{top.equipment_id}"):
        impact = client.get(f"/api/v1/{path}/impact/").json()
        assert [each["record"] for each in impact["dependants"]] == [item.pk]


def test_the_sign_of_a_weights_error_is_asked_for_and_answered(manager):
    weights, client = add_standard(manager, unit="g", discrete=True), rest_as(manager)
    table = "Nominal (g);Error (mg);U (mg)\n100;+0.12;0.05"
    entry = ENTRY | {"equipment": weights.pk, "table": table}
    assert "does not give the sign" in post(client, "records", entry).text
    record = post(client, "records", entry | {"columns": {"Error (mg)": "correction"}}).json()
    assert record["point_in_words"] == "The true value of the 100 g piece is 100.00012 g."
