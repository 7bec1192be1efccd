import base64
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from certificates.design.current import current_design, number_pattern
from certificates.design.logo import prepared_logo
from certificates.design.services import update_design
from certificates.models import CertificateDesign
from certificates.snapshot.model import Design
from labcal.audit import trail
from labcal.errors import Conflict, Forbidden, Refusal
from tests.certificates.checks import pdf_pages
from tests.support.people import pages_as, rest_as
from tests.support.snapshots import picture


def typed(client, **changes):
    form = client.get("/design/").context["form"]
    values = {field.name: field.value() for field in form if field.value() not in (None, False)}
    return values | changes


def test_the_defaults_stand_until_something_is_saved(db):
    assert (current_design(), number_pattern()) == (Design(), "C-{year}-{number:4}")


def test_a_change_is_audited_with_what_it_replaced(manager):
    design = update_design(manager, {"paper": "Letter"})
    event = trail.events_of(design).first()
    assert (event.action, event.before) == ("design.changed", {"paper": "A4"})
    assert current_design() == Design(paper="Letter")


def test_a_lab_on_utc_is_asked_for_its_country(manager):
    pages = pages_as(manager)
    assert "fails one of PTB’s checks" in pages.get("/design/").text
    update_design(manager, {"country": "NO"})
    assert "fails one of PTB’s checks" not in pages.get("/design/").text


def test_a_technician_may_not_change_it(technician):
    with pytest.raises(Forbidden):
        update_design(technician, {"paper": "Letter"})


def test_two_first_saves_do_not_overwrite_each_other(manager):
    update_design(manager, {"paper": "Letter"}, 1)
    with pytest.raises(Conflict):
        update_design(manager, {"paper": "A4"}, 1)


def test_the_page_saves_settings_and_a_logo_and_removes_it_again(manager):
    client = pages_as(manager)
    logo = SimpleUploadedFile("logo.jpg", picture(kind="JPEG"))
    client.post("/design/", typed(client, logo=logo, decimal_sign=",", country="de"))
    design = current_design()
    assert (design.decimal_sign, design.country) == (",", "DE")
    client.post("/design/", typed(client, title="Kalibrierschein"))
    assert current_design().logo == design.logo != ""
    client.post("/design/", typed(client, remove_logo="on"))
    assert (current_design().logo, current_design().title) == ("", "Kalibrierschein")


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("number_pattern", "C-{year}", "exactly once"),
        ("country", "D1", "two capital letters"),
        ("country", "UK", "no ISO 3166 code"),
        ("logo", SimpleUploadedFile("logo.png", b"<svg/>"), "PNG or JPEG"),
    ],
)
def test_bad_input_is_refused_at_its_field_and_the_rest_stays_typed(manager, field, value, message):
    client = pages_as(manager)
    response = client.post("/design/", typed(client, title="Kalibrierschein", **{field: value}))
    assert message in response.context["form"].errors[field][0]
    assert "Kalibrierschein" in response.text
    assert not CertificateDesign.objects.exists()


def test_the_preview_shows_what_is_typed_and_saves_nothing(manager):
    client = pages_as(manager)
    form = typed(client, number_pattern="K/{number:3}", decimal_sign=",", title="<b>Schein</b>")
    preview = client.post("/design/preview/", form).text
    assert all(part in preview for part in ("No. K/001", "0,090", "Example Lab", "SPECIMEN"))
    assert "&amp;lt;b&amp;gt;Schein" in preview  # Escaped as text, and again for the frame.
    assert not CertificateDesign.objects.exists()
    problem = client.post("/design/preview/", form | {"number_pattern": "K"}).text
    assert "Number pattern: The pattern needs {number} exactly once." in problem


def test_rest_reads_changes_and_previews(manager):
    client = rest_as(manager)
    logo = base64.b64encode(picture()).decode()
    changed = client.patch("/api/v1/design/", {"logo": logo, "budget_annex": True}).json()
    assert current_design().logo == f"data:image/png;base64,{changed['logo']}"
    stale = client.patch("/api/v1/design/", {"budget_annex": False, "revision": 1})
    assert (stale.status_code, client.get("/api/v1/design/").json()) == (409, changed)
    assert client.patch("/api/v1/design/", {"logo": "é"}).json()["errors"][0]["field"] == "logo"
    assert client.patch("/api/v1/design/", {"logo": None}).json()["logo"] is None

    pdf = client.post("/api/v1/design/preview/", {"title": "Schein", "budget_annex": False}).content
    assert all("SPECIMEN – not a valid certificate" in page for page in pdf_pages(pdf))
    assert "Schein" in pdf_pages(pdf)[0]
    assert current_design().title == "Calibration Certificate"


def test_a_logo_is_made_small_and_laid_on_white():
    upload = BytesIO()
    Image.new("RGBA", (3000, 600), (0, 0, 0, 0)).save(upload, "PNG")
    logo = Image.open(BytesIO(prepared_logo(upload.getvalue())))
    assert (logo.size, logo.getpixel((5, 5))) == ((780, 156), (255, 255, 255))


@pytest.mark.parametrize(
    "upload",
    [b"", picture()[:300], picture(kind="JPEG")[:-900], picture(kind="GIF")],
    ids=["empty", "half a PNG", "half a JPEG", "GIF"],
)
def test_a_logo_that_is_not_a_whole_image_is_refused(upload):
    with pytest.raises(Refusal, match="whole PNG or JPEG"):
        prepared_logo(upload)


def test_a_logo_of_too_many_pixels_is_refused_unread():
    upload = BytesIO()
    Image.new("1", (7000, 7000)).save(upload, "PNG")
    with pytest.raises(Refusal, match="40 million pixels"):
        prepared_logo(upload.getvalue())
