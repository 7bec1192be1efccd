"""No list, in the browser or over REST, makes more queries for more rows."""

from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from budgets.calculator.services import save_budget
from budgets.procedures.agreements import record_agreement
from budgets.procedures.evidence import record_comparison, record_validation
from budgets.readings.imports import upload_readings
from budgets.selfcheck.services import run_selfcheck
from certificates.design.services import generate_key
from certificates.impact.assessment import assess
from certificates.impact.services import open_nonconformity
from certificates.models import Suspect
from certificates.upgrade.services import request_upgrade_check, run_upgrade_check
from equipment.checks.services import add_series, record_check
from equipment.customers.services import add_customer
from equipment.history.events import move_equipment
from equipment.imports.services import start_import
from equipment.intervals.services import decide_on_advice
from equipment.models import CalibrationRecord
from equipment.register.services import attach_file, register_equipment
from equipment.schedules.services import add_schedule
from labcal.accounts.tokens import issue_token
from labcal.audit_log.services import request_check
from labcal.jobs.services import latest_job
from labcal.outbox.mail import queue_mail
from labcal.web.lists import ListPage
from tests.support.accredited_scope import TO_60, enter_scope
from tests.support.certificates import sample_certificate, sample_draft
from tests.support.instruments import meter_model
from tests.support.people import pages_as, rest_as
from tests.support.routes import all_routes
from tests.support.runs import empty_run
from tests.support.standards import drifting_standard, studied_bath

DAY = date(2025, 6, 1)
BUDGET = {"model": "x", "inputs": [{"name": "x", "value": 1, "resolution": 0.1}]}


def add_to_the_register(manager, mark):
    customer = add_customer(manager, name=f"Example Customer {mark}")
    standard = drifting_standard(manager, f"REF-{mark}", tolerance="1", owner=customer)
    studied_bath(manager, f"BATH-{mark}")
    schedule = add_schedule(manager, standard, every=12)
    decide_on_advice(manager, schedule, accept=False, reason="Not yet.")
    record_check(manager, add_series(manager, standard, name="Ice", nominal="0", s="1"), "0.1")
    register_equipment(
        manager, asset_tag=f"DMM-{mark}", instrument_model=meter_model(manager, mark)
    )
    move_equipment(manager, standard, "Store")
    attach_file(manager, standard, "manual.txt", mark.encode(), "Manual")
    start_import(manager, "register", "list.csv", f"Asset tag,Name\n{mark},Timer".encode(), {}, {})
    agreed = {"tolerance": "1", "agreed_by": "Pat", "agreed_on": DAY, "evidence": "Letter"}
    record_agreement(manager, {"equipment": standard, **agreed})
    return customer


def add_work(technician, manager, customer, key):
    sample_draft(technician, manager, key, owner=customer)
    certificate = sample_certificate(technician, manager, key, owner=customer)
    standard = certificate.record.links_up.first().standard_record.equipment
    assess(open_nonconformity(manager, {"standard": standard, "description": "Dropped."}))
    upload_readings(technician, empty_run(technician, manager), "log.csv", b"t\n1.5\n1.6\n")
    procedure = certificate.run.procedure
    record_validation(manager, procedure, {"validated_on": DAY, "scope": "All", "data": "Kept"})
    figures = dict.fromkeys(("value", "U", "reference_value", "reference_U"), "1")
    record_comparison(
        manager, procedure, {"compared_on": DAY, "scheme": "Round", "point": "1", **figures}
    )


def add_suspects(manager):
    """This lab has nothing from release 1, so a check finds none by itself."""
    check = request_upgrade_check(manager)
    run_upgrade_check(latest_job(check))
    for record in CalibrationRecord.objects.exclude(customer=None):
        Suspect.objects.create(upgrade_check=check, record=record, kind="drift", reason="Short")


def add_one_of_everything(add_user, technician, manager, key):
    enter_scope(manager, TO_60)
    add_work(technician, manager, add_to_the_register(manager, key), key)
    save_budget(technician, BUDGET, key)
    run_selfcheck(manager)
    generate_key(manager)
    request_check(manager)
    add_suspects(manager)
    queue_mail(manager.email, key, "Hello", about=manager)
    issue_token(None, add_user(key, key, "auditor"), key)


def is_list(route):
    if route.method != "GET" or route.parameters:
        return False
    if route.is_rest:
        return getattr(route.view, "actions", {}).get("get") == "list"
    return issubclass(getattr(route.view, "view_class", object), ListPage)


def queries_and_rows(user):
    pages, rest, counts = pages_as(user), rest_as(user), {}
    pages.get("/")  # The first request also saves the session.
    for route in filter(is_list, all_routes()):
        with CaptureQueriesContext(connection) as queries:
            answer = (rest if route.is_rest else pages).get(reverse(route.name))
        rows = answer.json()["results"] if route.is_rest else answer.context["view"].rows
        counts[route.name] = len(queries), len(rows)
    return counts


def test_every_list_takes_as_many_queries_for_more_rows(add_user, technician, manager):
    reader = add_user("reader", "Rita Example", "administrator")
    add_one_of_everything(add_user, technician, manager, "length")
    before = queries_and_rows(reader)

    add_one_of_everything(add_user, technician, manager, "timer")
    after = queries_and_rows(reader)

    # The trail fills a page from the start.
    unproven = {name for name in after if not 0 < before[name][1] < after[name][1]}
    assert unproven == {"audit-list", "api-audit-events-list"}, "Add a row for each list."
    assert {name: queries for name, (queries, _) in after.items()} == {
        name: queries for name, (queries, _) in before.items()
    }
