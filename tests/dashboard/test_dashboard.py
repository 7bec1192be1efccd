from datetime import timedelta

import pytest

from equipment.schedules.services import add_schedule
from labcal.lab.clock import lab_today
from tests.support.certificates import sample_certificate, sample_draft
from tests.support.people import pages_as, rest_as
from tests.support.queries import assert_queries_do_not_grow
from tests.support.register import make_item
from tests.support.runs import empty_run


def due_in(technician, tag, days, **fields):
    item = make_item(technician, asset_tag=tag, **fields)
    add_schedule(technician, item, every=12, first_due_on=lab_today() + timedelta(days))


def panels(user):
    answer = rest_as(user).get("/api/v1/dashboard/").json()
    return {panel["key"]: [e["name"] for e in panel["entries"]] for panel in answer["panels"]}


def test_an_item_is_overdue_from_the_day_after_its_due_date(technician):
    for tag, days in {"LATE": -1, "TODAY": 0, "MONTH": 30, "LATER": 31}.items():
        due_in(technician, tag, days, name="Gauge")
    due_in(technician, "REF", 60, name="Gauge", use="standard")

    shown = panels(technician)

    assert shown["overdue"] == ["LATE Gauge"]
    assert shown["due_soon"] == ["TODAY Gauge", "MONTH Gauge"]
    assert shown["expiring_standards"] == ["REF Gauge"]


def test_each_role_sees_its_own_work(technician, manager, auditor, admin):
    run = empty_run(technician, manager)
    draft = sample_draft(technician, manager)

    assert panels(technician)["my_open_runs"] == [str(run)]
    assert panels(manager)["my_open_runs"] == []
    assert panels(manager)["waiting_for_review"] == [str(draft)]
    assert "my_open_runs" not in panels(auditor)
    assert [user for user in (admin, auditor) if "failed_jobs" in panels(user)] == [admin]


def test_the_checklist_leads_to_a_first_certificate_and_then_goes(admin, technician, manager):
    def steps():
        return pages_as(admin).get("/").context["view"].steps

    assert [step.is_done for step in steps()] == [True, True] + [False] * 7
    assert [bool(step.url) for step in steps() if step.title.startswith("Register")] == [False] * 2
    sample_draft(technician, manager)
    assert [step.is_done for step in steps()] == [True] * 8 + [False]
    sample_certificate(technician, manager)
    assert steps() == []


def test_a_step_of_the_checklist_goes_on_where_the_lab_stands(technician, manager):
    def link(user, title):
        steps = pages_as(user).get("/").context["view"].steps
        return next(step.url for step in steps if step.title.startswith(title))

    assert link(technician, "Register a reference") == "/equipment/add/?use=standard"
    standard = make_item(technician, use="standard").get_absolute_url()
    assert link(technician, "Register a reference") == standard
    assert "Add an outside certificate" in pages_as(technician).get(standard).text
    assert link(manager, "Adopt") == "/procedures/templates/"
    assert link(technician, "Adopt") == ""


def test_search_finds_tags_serials_and_certificate_numbers(technician, manager, auditor):
    certificate = sample_certificate(technician, manager, asset_tag="TH-9", serial="Ü-4711")
    pages, rest = pages_as(auditor), rest_as(auditor)

    def found(text):
        groups = rest.get("/api/v1/search/", {"q": text}).json()["groups"]
        return [entry["url"] for group in groups for entry in group["entries"]]

    assert found("ü-47") == found("th-9") == [certificate.equipment.get_absolute_url()]
    assert found(certificate.number.lower()) == [certificate.get_absolute_url()]
    assert pages.get("/search/", {"q": certificate.number}).url == certificate.get_absolute_url()
    assert "Nothing matches" in pages.get("/search/", {"q": "<b>%"}).text


@pytest.mark.parametrize("url", ["/", "/search/?q=gauge"])
def test_queries_do_not_grow(technician, manager, url):
    def add_work(tag):
        due_in(technician, tag, -3, name="Gauge")
        empty_run(manager, manager)
        sample_draft(technician, manager)

    add_work("A")
    assert_queries_do_not_grow(pages_as(manager), url, lambda: add_work("B"))
