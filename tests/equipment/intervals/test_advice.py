from datetime import date, timedelta

import pytest
from django.urls import reverse

from equipment.intervals.services import advise, decide_on_advice
from equipment.schedules.services import add_schedule
from labcal.errors import Conflict, Forbidden, Refusal
from tests.support.people import pages_as, rest_as
from tests.support.queries import assert_queries_do_not_grow
from tests.support.register import make_item
from tests.support.standards import certify, points_of

START = date(2021, 3, 1)


def history(manager, *corrections, last=None, days=365, **item_fields):
    item = make_item(manager, **{"tolerance": "1"} | item_fields)
    for step, correction in enumerate(corrections):
        fields = last or {} if step == len(corrections) - 1 else {}
        day = START + timedelta(days * step)
        certify(manager, item, day, points_of((20, correction, "0.2")), **fields)
    return add_schedule(manager, item, every=365, period="days")


@pytest.mark.parametrize(
    ("correction", "days", "advised"),
    [
        ("0.5", 365, "456 days"),
        ("0.5", 100, "365 days"),
        ("-0.9", 365, "365 days"),
        ("1.1", 365, "182 days"),
    ],
)
def test_staircase(manager, correction, days, advised):
    assert advise(history(manager, 0, correction, days=days)).interval == advised


def test_like_items_that_fail_outweigh_one_that_passed(manager):
    for verdict in ["fail"] * 5 + ["pass"] * 15:
        schedule = history(manager, 0, 0, last={"as_found_verdict": verdict})
    history(manager, 0, 0, last={"as_found_verdict": "fail"}, model="Other")
    history(manager, 0, 0, last={"as_found_verdict": "fail"}, days=100)
    advice = advise(schedule)
    assert (advice.opinions[1].days, advice.interval) == (
        pytest.approx(230.846, abs=1e-3),
        "230 days",
    )


def test_drift_gives_the_date_of_the_limit(manager):
    advice = advise(history(manager, "0.0", "0.2", "0.4", "0.6"))
    # No scatter: 0.6 + 0.2 t/365 + 2.919986 × 0.1 reaches 1 after 197.1 days.
    assert advice.interval == "197 days"
    assert advice.opinions[2].limit_on == START + timedelta(3 * 365 + 197)


def test_a_manager_decides_once_for_each_calibration(manager, technician):
    schedule = history(manager, 0, 0)
    with pytest.raises(Forbidden):
        decide_on_advice(technician, schedule, accept=True, reason="Stable")
    with pytest.raises(Refusal, match="Give a reason"):
        decide_on_advice(manager, schedule, accept=True, reason=" ")
    with pytest.raises(Conflict, match="now 456 days"):
        decide_on_advice(manager, schedule, accept=True, reason="Stable", advised="400 days")
    decide_on_advice(manager, schedule, accept=True, reason="Stable")
    assert schedule.due_on == START + timedelta(365 + 456)
    with pytest.raises(Conflict, match="has been decided on"):
        decide_on_advice(manager, schedule, accept=True, reason="Again")


def test_declining_in_the_page_keeps_the_interval_and_the_evidence(manager):
    schedule, client = history(manager, 0, 0), pages_as(manager)
    assert "Accept 456 days" in client.get(reverse("advice-detail", args=[schedule.pk])).text
    answer = {"decision": "decline", "reason": "Contract", "advised": "456 days"}
    page = client.post(reverse("advice-decide", args=[schedule.pk]), answer, follow=True).text
    assert "is 365 days" in page
    assert "used 0 % of its tolerance" in page
    assert "Declined" in client.get(reverse("advice-list")).text
    assert_queries_do_not_grow(client, reverse("advice-list"), lambda: history(manager, 0, 0))


def test_over_rest(manager):
    schedule, client = history(manager, 0, 0, last={"verdict": "pass"}), rest_as(manager)
    history(manager, 0, last={"verdict": "pass"})
    history(manager, 0, 0)
    listed = client.get("/api/v1/interval-advice/?undecided=true&as_found=pass").json()["results"]
    assert [each["id"] for each in listed] == [schedule.pk]
    url = f"/api/v1/interval-advice/{schedule.pk}/"
    assert client.get(url).json()["advised"] == "456 days"
    assert client.post(f"{url}accept/", {"reason": "Stable"}, format="json").status_code == 201
    assert client.get("/api/v1/interval-decisions/").json()["results"][0]["outcome"] == "accepted"
