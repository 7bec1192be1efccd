from datetime import date

import pytest
from django.urls import reverse

from tests.support.curves import sprt
from tests.support.people import pages_as, rest_as
from tests.support.runs import filled
from tests.support.standards import add_standard, certify

ENTRY = {"number": "EX-1", "laboratory": "Example Metrology", "calibrated_on": "2025-03-01"}
TYPED = {
    "curve1_equation": "its90-zinc",
    "curve1_signal_unit": "ohm",
    "curve1_coefficients": "Rtp = 25.319871\na = −1.2134e-4\nb -9,9190E-6",
    "curve1_uncertainties": "0.004",
    "curve1_low": "0",
    "curve1_high": "419.527",
}
BODY = {
    "kind": "its90",
    "sub_range": "zinc",
    "signal_unit": "ohm",
    "coefficients": {"Rtp": "25.319871", "a": "-1.2134e-4", "b": "-9.9190e-6"},
    "low": "0",
    "high": "419.527",
    "uncertainties": [{"U": "0.004"}],
}


def type_in(manager, standard, **changes):
    client, url = pages_as(manager), reverse("record-add", args=[standard.pk])
    return client.post(url, filled(client.get(url), **ENTRY | TYPED | changes), follow=True)


def post(manager, standard, curve):
    body = ENTRY | {"equipment": standard.pk, "curves": [curve]}
    return rest_as(manager).post("/api/v1/records/", body, format="json")


def test_a_curve_is_typed_in_place_of_a_table(manager):
    standard = add_standard(manager)

    page = type_in(manager, standard)

    assert standard.records.get().certified_curves == (sprt(),)
    assert "At 419.527 °C, the curve gives 65.03922 Ω." in page.text


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        ("curve1_coefficients", "Rtp = 25\na = -1.2\nb = 0", "not that of a platinum"),
        ("curve1_coefficients", "25.3", "a name and a number"),
        ("curve1_uncertainties", "0; -1", "above zero"),
        ("curve1_high", "", "A curve needs this"),
        ("curve1_unit", "K", "in °C"),
    ],
)
def test_a_slip_is_shown_at_its_field(manager, field, text, message):
    page = type_in(manager, add_standard(manager), **{field: text})

    assert message in page.context["form"].errors[field][0]


def test_correcting_another_detail_keeps_the_curves(manager):
    curves = (sprt(channel="A"), sprt("25.5", channel="B"))
    record = certify(manager, add_standard(manager), points=[], curves=curves, accept=False)
    client, url = pages_as(manager), reverse("record-edit", args=[record.pk])

    client.post(url, filled(client.get(url), number="EX-2"))

    record.refresh_from_db()
    assert (record.number, record.certified_curves) == ("EX-2", curves)


def test_a_curve_is_entered_over_rest_and_can_be_sent_back(manager):
    standard = add_standard(manager)
    record = post(manager, standard, BODY).json()

    again = rest_as(manager).patch(
        f"/api/v1/records/{record['id']}/", {"curves": record["curves"]}, format="json"
    )

    assert again.status_code == 200
    assert standard.records.get().certified_curves == (sprt(),)


@pytest.mark.parametrize(
    "changes",
    [
        {"sub_range": ""},
        {"coefficients": {"Rtp": "x"}},
        {"uncertainties": []},
        {"coefficients": {"Rtp": "25", "a": None, "b": "0"}},
        {"kind": "polynomial", "sub_range": "", "coefficients": {"c0": "1", "c1": "0"}},
        {"kind": "polynomial", "sub_range": "", "coefficients": {}},
        {"low": "1e99", "high": "1e100"},
        {"unit": "nonsense"},
    ],
)
def test_a_faulty_curve_is_refused_over_rest(manager, changes):
    assert post(manager, add_standard(manager), BODY | changes).status_code == 400


def test_a_resistance_is_looked_up_as_a_temperature(manager):
    standard = add_standard(manager)
    certify(manager, standard, points=[], curves=[sprt()])

    path = f"/api/v1/standards/{standard.pk}/figures/?value=65.039218&unit=ohm"
    found = rest_as(manager).get(path).json()

    assert (found["value"], found["unit"]) == (pytest.approx(419.527, abs=5e-5), "degC")
    assert found["correction"]["U"] == pytest.approx(0.004)


def test_the_standards_page_shows_the_drift_between_its_curves(manager):
    standard = add_standard(manager)
    certify(manager, standard, date(2024, 3, 1), [], curves=[sprt("25.319371")])
    certify(manager, standard, date(2025, 3, 1), [], curves=[sprt()])

    page = pages_as(manager).get(reverse("standard-detail", args=[standard.pk]))

    assert "The curve of certificate EX-REF-1-2025-03-01 turns" in page.text
    assert "from certificate EX-REF-1-2024-03-01 to EX-REF-1-2025-03-01" in page.text
