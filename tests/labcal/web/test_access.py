"""A walk over every route, as each role and as nobody.

The lists here say what should be allowed without looking at what the routes declare. A new route
that is open to more people than they foresee fails until it is added.
"""

import re

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpResponse
from django.test import Client
from django.urls import path
from rest_framework.response import Response

from labcal.models import AuditEvent
from labcal.rest.views import Endpoint
from labcal.roles import Permission
from tests.support.people import pages_as, rest_as
from tests.support.routes import all_routes

NO_SUCH_RECORD = 999_999

PUBLIC = (
    "login|logout|setup|password-forgotten|password-reset|api-schema|api-docs"
    "|calendar-feed|public-certificate|api-verification|seal-certificates"
)
# What is sent by POST but stores nothing, or only the user's own settings.
HARMLESS = (
    "account.*|(api-)?second-factor-.*|api-users-own-.*|token-revoke|api-tokens-.*"
    "|reminders|digest-o.*|feed-revoke|api-reminders.*|job-retry|api-jobs-retry"
    "|calculator.*|api-budgets-(evaluate|risk)|bench-figures|api-runs-preview|(api-)?procedures?-trial"
)
AUDIT = "(api-)?(audit|upgrade)-.*|certificate-pack|api-certificates-pack"
ADMINISTRATION = (
    "user-.*|api-users-(list|detail|password|remove-second-factor)"
    "|system-status|api-system|(api-)?outbox-.*|job-dismiss|api-jobs-dismiss"
)
SETTINGS = "lab-profile|api-lab|(api-)?design.*|key-.*|api-sealing-keys-.*|(api-)?selfcheck.*"
DECISIONS = (
    "review-.*|(api-)?certificates?-.*|(api-)?nonconformit.*|(api-)?(interval-)?advice-.*"
    "|(api-)?(records?|study|studies)-(accept.*|reject|withdraw|.*functions)"
    "|(api-)?procedures?-(approve|retire)|(api-)?authorisations?-.*|(api-equipment-)?events?-void"
)


def among(names, route):
    return bool(re.fullmatch(names, route.name))


def is_barred(role, route):
    if among(PUBLIC, route):
        return False
    if role == "nobody" or (among(ADMINISTRATION, route) and role != "admin"):
        return True
    if among(AUDIT, route):
        return role == "technician"
    if route.method == "GET" or among(HARMLESS, route):
        return False
    return {
        "auditor": True,
        "admin": not among(f"{ADMINISTRATION}|{SETTINGS}", route),
        "technician": among(f"{SETTINGS}|{DECISIONS}", route),
        "manager": False,
    }[role]


def is_denied(answer):
    return answer.status_code in (401, 403) or answer.get("Location", "").startswith("/login/?next")


def test_every_route_declares_its_rule():
    assert [str(route) for route in all_routes() if route.rule is None] == []


def test_every_rest_route_has_the_shared_behaviour():
    strays = [r.name for r in all_routes() if r.is_rest and not issubclass(r.view.cls, Endpoint)]
    assert strays == []


@pytest.mark.parametrize("role", ["nobody", "auditor", "technician", "manager", "admin"])
def test_each_route_admits_just_whom_it_should(request, admin, role):
    user = None if role == "nobody" else request.getfixturevalue(role)
    pages, rest = (pages_as(user), rest_as(user)) if user else (Client(), Client())
    before, wrong = AuditEvent.objects.first().sequence, []

    for route in sorted(all_routes(), key=lambda route: route.name == "logout"):
        client = rest if route.is_rest else pages
        answer = client.generic(route.method, route.url(NO_SUCH_RECORD))
        admitted = route.rule is Permission.PUBLIC or bool(user and user.can(route.rule))
        if is_denied(answer) == admitted or (admitted and is_barred(role, route)):
            wrong.append(f"{route}: {answer.status_code}")
        assert "default-src 'self'" in answer["Content-Security-Policy"]

    assert wrong == []
    if role in ("nobody", "auditor"):
        touched = AuditEvent.objects.filter(sequence__gt=before).values_list("subject_type")
        checks = {("labcal.auditcheck",), ("certificates.upgradecheck",)}
        assert set(touched) <= {("labcal.user",), ("equipment.reminders",), *checks}


class Forgetful(Endpoint):
    def post(self, request):
        return Response()


urlpatterns = [path("page/", lambda request: HttpResponse()), path("rest/", Forgetful.as_view())]


@pytest.mark.urls(__name__)
def test_a_route_without_a_rule_is_closed_to_everyone(admin):
    with pytest.raises(ImproperlyConfigured, match="declares no access rule"):
        pages_as(admin).get("/page/")
    with pytest.raises(ImproperlyConfigured, match="declares no access rule"):
        rest_as(admin).post("/rest/")
