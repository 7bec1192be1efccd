from budgets.runs.workflow import submit_run
from certificates.issued.services import start_amendment, withdraw
from equipment.customers.services import add_customer
from equipment.register.services import update_equipment
from tests.support.certificates import issue_run, sample_certificate


def test_the_page_gives_the_status_and_reveals_no_other_record(technician, manager, client):
    owner = add_customer(technician, name="Example Dairy")
    original = sample_certificate(technician, manager, "ice-point", owner=owner, serial="S-7")
    assert "neither replaced nor withdrawn" in client.get(original.public_url).text

    start_amendment(manager, original, "A private reason")
    update_equipment(technician, original.equipment, {"serial": "S-8"})
    amendment = issue_run(manager, submit_run(technician, original.run))
    withdraw(manager, amendment, "Another private reason")

    page = client.get(original.public_url)
    answer = client.get(f"/api/v1/verification/{original.public_token}/")
    assert all(part in page.text for part in [original.number, "S-7", "was replaced"])
    assert (answer.json()["number"], answer.json()["status"]) == (original.number, "superseded")
    for secret in [amendment.number, amendment.public_token, "S-8", "private reason", "Dairy"]:
        assert secret not in page.text + answer.text
    assert "no-store" in page["Cache-Control"]
    assert page["X-Robots-Tag"] == "noindex"
    assert "was withdrawn" in client.get(amendment.public_url).text
    assert "This field is required." in client.post(original.public_url).text

    assert len(original.public_token) >= 22
    for guess in [original.pk, original.number, original.public_token.swapcase()]:
        assert client.get(f"/c/{guess}").status_code == 404
        assert client.get(f"/api/v1/verification/{guess}/").status_code == 404
