import pytest
from django.urls import reverse
from lxml import html

from budgets.methods.builtin import template, template_keys
from budgets.methods.format.schema import Method
from budgets.methods.format.schema import Test as ProcedureTest
from budgets.models import Procedure
from budgets.procedures import services
from budgets.procedures.editor import Node
from budgets.procedures.evidence import authorise
from labcal.lab.clock import lab_today
from tests.support import curves
from tests.support.people import pages_as
from tests.support.procedures import approved_procedure
from tests.support.queries import assert_queries_do_not_grow
from tests.support.register import make_item


def form_in(response):
    """What a browser would post from the page's own form."""
    (form,) = html.fromstring(response.text).xpath("//main//form[@method='post']")
    return dict(form.form_values())


@pytest.fixture
def draft(manager):
    return services.adopt_template(manager, "digital-thermometer", "CP-01")


@pytest.fixture
def pages(manager):
    return pages_as(manager)


def stored(draft):
    return Procedure.objects.get(pk=draft.pk).method


@pytest.mark.parametrize("key", template_keys())
def test_the_editor_holds_all_of_every_template(key):
    method = template(key)
    tests = [Node.of(ProcedureTest, test).to_mapping() for test in method.tests]
    general = Node.of(Method, method).to_mapping()
    assert Method.model_validate({**general, "format": method.format, "tests": tests}) == method


@pytest.mark.parametrize("page", ["edit/", "edit/tests/0/"])
def test_saving_an_untouched_form_changes_nothing(pages, draft, page):
    url = draft.get_absolute_url() + page
    assert pages.post(url, form_in(pages.get(url))).status_code == 302
    assert stored(draft) == draft.method


def test_rows_are_added_moved_and_removed_before_anything_is_saved(pages, draft):
    url = f"{draft.get_absolute_url()}edit/tests/0/"
    form = form_in(pages.get(url)) | {"p-rule": "guard_band"}
    form = form_in(pages.post(url, form | {"action": "add p-points"})) | {"p-points-4-value": "37"}
    for action in ("up p-points-4", "remove p-points-1", "down p-points-0"):
        form = form_in(pages.post(url, form | {"action": action}))
    assert stored(draft) == draft.method

    pages.post(url, form)
    (test,) = stored(draft).tests
    assert [point.value for point in test.points] == ["item.max", "item.min", "37", "unit.zero"]
    assert test.rule == "guard_band"


def test_a_fault_is_shown_at_its_field_and_what_was_typed_stays(pages, draft):
    url = f"{draft.get_absolute_url()}edit/tests/0/"
    field = "p-budget-0-inputs-1-resolution"
    page = pages.post(url, form_in(pages.get(url)) | {field: "item.resolutoin"})
    (error,) = html.fromstring(page.text).xpath(f"//details[@open]//*[@id='id_{field}_error']")
    assert "did you mean item.resolution?" in error.text_content()
    assert form_in(page)[field] == "item.resolutoin"
    assert stored(draft) == draft.method


def test_a_fault_that_an_edit_causes_elsewhere_is_named(pages, draft):
    url = f"{draft.get_absolute_url()}edit/"
    page = pages.post(url, form_in(pages.get(url)) | {"p-roles-1-name": "oven"})
    assert "tests “comparison” › standards 2 › role: Unknown role “bath”" in page.text


def test_a_change_made_meanwhile_is_not_overwritten_unawares(pages, manager, draft):
    url = f"{draft.get_absolute_url()}edit/"
    form = form_in(pages.get(url)) | {"p-title": "Mine"}
    services.edit_draft(manager, draft, draft.text.replace("by comparison", "of theirs"))
    page = pages.post(url, form)
    assert "Someone else changed this draft" in page.text
    assert stored(draft).title == "Digital thermometer of theirs"
    pages.post(url, form_in(page))
    assert stored(draft).title == "Mine"


def test_a_test_is_added_and_removed(pages, draft):
    url = f"{draft.get_absolute_url()}edit/tests/1/"
    pages.post(url, form_in(pages.get(url)) | {"p-name": "alarm", "p-series-0-name": "trips"})
    assert [test.name for test in stored(draft).tests] == ["comparison", "alarm"]
    pages.post(f"{draft.get_absolute_url()}tests/alarm/remove/")
    assert stored(draft) == draft.method


def test_the_trial_starts_from_the_sample_and_takes_other_readings(pages, draft):
    url = f"{draft.get_absolute_url()}trial/"
    page = pages.get(url)
    assert "0.148" in page.text
    form = form_in(page)
    field = next(name for name, text in form.items() if text == "50.4 50.4 50.4 50.4")
    assert "0.348" in pages.post(url, form | {field: "mean=50,6 s=0 n=4"}).text
    assert "“5o.4” is not a number" in pages.post(url, form | {field: "5o.4"}).text
    page = pages.post(url, form | {"points.comparison": "", "maximum": "80"})
    assert form_in(page)["points.comparison"] == "0; 40; 80"
    assert "has no readings" in page.text


def test_export_then_import_as_the_next_version(pages, manager):
    first = approved_procedure(manager, "timer")
    text = pages.get(f"{first.get_absolute_url()}toml/").text
    fields = {"code": "timer", "new_version": "on"}
    refused = pages.post("/procedures/import/", fields | {"text": text.replace("least", "lest", 1)})
    assert "series “ref” › lest: Unknown key" in refused.text
    page = pages.post("/procedures/import/", fields | {"text": text.replace("600", "900")})
    changes = pages.get(f"{page.url}changes/").text
    assert "Differences from version 1" in changes
    assert "<del>600</del>" in changes


def test_an_auditor_reads_everything_and_is_offered_no_change(auditor, manager, draft):
    pages, item = pages_as(auditor), make_item(manager, unit="s")
    approved_procedure(manager, "timer")
    for url in ("", "changes/", "evidence/", "trial/"):
        assert "/edit/" not in pages.get(draft.get_absolute_url() + url).text
    assert "Infrared ear thermometer" in pages.get("/procedures/templates/").text
    assert "every 6 months" in pages.get(f"/procedures/schedules/?equipment={item.pk}").text
    assert pages.get(f"{draft.get_absolute_url()}edit/").status_code == 403


def test_queries_do_not_grow(pages, manager, technician):
    procedure = approved_procedure(manager, "timer", technician)
    assert_queries_do_not_grow(pages, "/procedures/", lambda: approved_procedure(manager, "length"))
    assert_queries_do_not_grow(
        pages,
        f"{procedure.get_absolute_url()}evidence/",
        lambda: authorise(manager, procedure, manager, lab_today()),
    )


def test_authorising_validating_and_reviewing_from_the_pages(pages, manager, technician):
    url, today = approved_procedure(manager, "timer").get_absolute_url(), lab_today()
    comparison = {"scheme": "Round 7", "point": "600 s", "compared_on": today, "value": "600,3"}
    comparison |= {"U": "0.4", "reference_value": "600.9", "reference_U": "0.3"}
    for page, typed in {
        "authorise/": {"user": technician.pk},
        "validate/": {"scope": "Up to one hour", "data": "Log book 4"},
        "compare/": comparison,
        "review/": {"finding": "Still fit."},
    }.items():
        assert pages.post(url + page, form_in(pages.get(url + page)) | typed).status_code == 302
    evidence = pages.get(f"{url}evidence/").text
    assert all(words in evidence for words in ("Tess Example", "Up to one hour", "−1.20", "Fail"))

    draft = pages.post(f"{url}version/").url
    assert "gave En = −1.20" in pages.get(f"{draft}approve/").text
    pages.post(f"{draft}discard/")
    pages.post(f"{url}copy/", {"code": "CP-9"})
    pages.post(f"{url}withdraw/", {"reason": "Replaced by CP-9."})
    assert dict(Procedure.objects.values_list("code", "status")) == {
        "CP-9": "draft",
        "timer": "withdrawn",
    }


@pytest.mark.parametrize("key", ["balance-daily", "enclosure-survey", "centrifuge"])
def test_the_trial_form_carries_history_positions_and_several_tests(pages, manager, key):
    page = pages.get(f"{services.adopt_template(manager, key).get_absolute_url()}trial/")
    assert (page.context["trial"].breaches, page.context["trial"].outcome.verdict) == ([], "pass")


def test_the_editor_keeps_a_fit(pages, manager):
    draft = services.create_procedure(manager, "CP-02", curves.PROCEDURE)
    before, url = draft.method, reverse("procedure-edit-test", args=[draft.pk, 0])

    answer = pages.post(url, form_in(pages.get(url)))

    assert answer.status_code == 302
    assert stored(draft) == before
