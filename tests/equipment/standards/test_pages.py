import hashlib
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from equipment.standards.services import OutsideCertificate, correct_outside_certificate
from tests.equipment.dcc.documents import comparison, dcc
from tests.support.people import pages_as
from tests.support.queries import assert_queries_do_not_grow
from tests.support.standards import add_standard, certify, drifting_standard

ENTRY = {
    "number": "EX-1",
    "laboratory": "Example Metrology",
    "calibrated_on": "2025-06-01",
    "k": "2",
}


def test_a_pasted_certificate_is_shown_against_the_previous_one(manager, technician):
    reference, client = add_standard(manager, tolerance="0.09"), pages_as(technician)
    certify(manager, reference)
    upload = SimpleUploadedFile("certificate.pdf", b"%PDF scan")
    entry = ENTRY | {"table": "Reading\tError\tU\n0,00\t0,10\t0,04", "upload": upload}
    page = client.post(reverse("record-add", args=[reference.pk]), entry, follow=True).text
    assert "−0.10" in page
    assert "tolerance of ±0.09 °C, but no failing verdict" in page
    assert "At 1 of 1 points the change" in page
    assert hashlib.sha256(b"%PDF scan").hexdigest() in page
    assert (
        client.get(reverse("record-file", args=[reference.records.first().pk])).content
        == b"%PDF scan"
    )


def test_a_bad_table_keeps_what_was_typed(manager):
    url = reverse("record-add", args=[add_standard(manager).pk])
    page = pages_as(manager).post(url, ENTRY | {"table": "Reading;Deviation;U\n0;1;1"}).text
    assert "does not give the sign" in page
    assert "0;1;1" in page


def test_a_column_that_is_not_understood_is_answered_in_the_page(manager):
    reference, client = add_standard(manager), pages_as(manager)
    url = reverse("record-add", args=[reference.pk])
    entry = ENTRY | {"table": "Bath;Reading;U;Hours\n99.98;100.30;0.01;4"}
    form = client.post(url, entry).context["form"]
    asked = {field.label: field.name for field in form if "holds numbers" in str(field.errors)}
    answers = {asked["Bath"]: "reference", asked["Hours"]: "ignore"}
    words = "When it shows 100.30 °C, the true value is 99.98 °C."
    assert words in client.post(url, entry | answers, follow=True).text
    assert words in client.get(reverse("record-accept-many")).text


def test_an_imported_dcc_can_be_completed_without_touching_its_points(manager):
    reference, client = add_standard(manager), pages_as(manager)
    upload = SimpleUploadedFile("a.xml", dcc(comparison(), before=[comparison(U="0.9")]))
    page = client.post(reverse("record-import", args=[reference.pk]), {"dcc": upload}, follow=True)
    assert "neither the serial number nor the asset tag" in page.text
    before = reference.records.get()
    url = reverse("record-edit", args=[before.pk])
    table = client.get(url).context["form"]["table"].value().replace("\n", "\r\n")
    client.post(url, ENTRY | {"table": table, "revision": 1, "is_national_institute": "on"})
    after = reference.records.get()
    assert (after.is_national_institute, after.points) == (True, before.points)
    assert after.points[0]["as_found_U"] == "0.9"


def test_several_are_accepted_at_once_but_none_unseen(manager):
    reference, client = add_standard(manager), pages_as(manager)
    records = [certify(manager, reference, date(year, 3, 1), accept=False) for year in (2024, 2025)]
    url = reverse("record-accept-many")
    seen = list(client.get(url).context["form"].shown)
    other = OutsideCertificate(number="2", laboratory="L", calibrated_on=date(2025, 1, 1))
    correct_outside_certificate(manager, records[1], other)
    assert "changed after this page was opened" in client.post(url, {"seen": seen}).text
    assert not reference.records.calibrations().exists()
    client.post(url, {"seen": list(client.get(url).context["form"].shown)})
    assert reference.records.calibrations().count() == 2


def test_looking_up_a_value(manager):
    url = reverse("standard-detail", args=[drifting_standard(manager).pk])
    page = pages_as(manager).get(url, {"value": "−20,0", "on": "2025-09-01"}).text
    assert "0.0173 °C (rectangular)" in page
    assert "The trend is +0.014 °C a year" in pages_as(manager).get(f"{url}drift-plot/").text
    assert "200 °C is out of range for REF-1" in pages_as(manager).get(url, {"value": "200"}).text


def test_adding_a_study(manager):
    bath = add_standard(manager, use="auxiliary")
    entry = {"name": "Uniformity", "studied_on": "2025-01-01", "distribution": "rectangular"}
    url = reverse("study-add", args=[bath.pk])
    assert "Line 1: " in pages_as(manager).post(url, entry | {"results": "1 2 3"}).text
    pages_as(manager).post(url, entry | {"results": "−20\t±0,15\n\n50 0.05"})
    assert bath.studies.get().points == [
        {"at": "-20", "value": "0.15"},
        {"at": "50", "value": "0.05"},
    ]


def test_the_list_makes_no_query_per_record(manager):
    certify(manager, add_standard(manager))
    url = reverse("record-list")
    assert_queries_do_not_grow(pages_as(manager), url, lambda: drifting_standard(manager, "B"))


def test_search_by_number_or_asset_tag(manager):
    record = certify(manager, add_standard(manager, "Tag-7"), number="EX-0042")
    certify(manager, add_standard(manager))
    for text in ("x-004", "tag-7"):
        found = pages_as(manager).get(reverse("record-list"), {"q": text}).context["view"].rows
        assert [row.record for row in found] == [record]
