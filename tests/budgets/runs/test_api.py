import json
from pathlib import Path

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods.samples import sample
from budgets.models import Run
from budgets.runs.results import compute_result
from tests.support.people import pages_as, rest_as
from tests.support.queries import assert_queries_do_not_grow
from tests.support.runs import empty_run

PLACE = {"test": "comparison", "point": "50", "series": "ind"}


@pytest.fixture
def api(technician):
    return rest_as(technician)


@pytest.fixture
def run(technician, manager):
    return empty_run(technician, manager)


def error_of(answer):
    return answer.status_code, answer.json()["errors"][0]["field"]


def test_from_an_item_to_its_results(api, run, technician, manager):
    item = SampleLab(technician, manager).item("digital-thermometer")
    procedure = api.get("/api/v1/runs/suggested-procedures/", {"equipment": item.pk}).json()[0]
    body = {"procedure": procedure["id"], "equipment": item.pk, "conditions": {"room": "27,0"}}
    url = f"/api/v1/runs/{api.post('/api/v1/runs/', body).json()['id']}"
    offered = api.get(f"{url}/suggested-standards/").json()
    changes = {
        "inspection": {name: True for name, _ in api.get(f"{url}/plan/").json()["inspection"]},
        "standards": [
            {"role": each["role"], "equipment": each["equipment"]}
            for each in offered
            if each["suggested"]
        ],
    }
    assert api.patch(f"{url}/", changes).json()["conditions"] == {"room": "27.0"}
    readings = [vars(reading) for reading in sample("digital-thermometer").facts.readings]
    assert api.post(f"{url}/readings/", {"readings": readings}).status_code == 200
    assert api.post(f"{url}/submit/").status_code == 400
    keys = [breach["key"] for breach in api.get(f"{url}/breaches/").json()]
    assert keys == ["conditions/room", "conditions/ramp/missing"]
    api.post(f"{url}/deviations/", {"text": "The bath is unaffected.", "breaches": keys})
    assert api.post(f"{url}/submit/").json()["state"] == "submitted"
    assert api.get(f"{url}/result/").status_code == 404

    compute_result(technician, Run.objects.get(equipment=item))
    result = api.get(f"{url}/result/").json()
    at_50 = result["outcome"]["sets"][0]["tests"][0]["points"][1]["result"]
    assert (at_50["value_text"], at_50["U_text"], result["verdict"]) == ("0.148", "0.090", "pass")
    assert (len(result["deviations"]), result["stale"]) == (2, [])
    recalled = api.post(f"{url}/recall/").json()
    assert api.delete(f"{url}/deviations/{recalled['deviations'][0]['id']}/").status_code == 204
    assert api.post(f"{url}/cancel/", {"reason": "Not wanted"}).json()["state"] == "cancelled"


def test_a_stale_cell_is_a_conflict_and_a_correction_a_new_row(api, run):
    url, cell = f"/api/v1/runs/{run.pk}/readings/", PLACE | {"index": 0}
    (first,) = api.post(url, {"readings": [cell | {"value": "504"}]}).json()["readings"]
    second = cell | {"value": "50.40"}
    assert error_of(api.post(url, {"readings": [second]})) == (409, "readings.0.replaces")
    second["replaces"] = first["id"]
    assert error_of(api.post(url, {"readings": [second]})) == (400, "readings.0.reason")
    api.post(url, {"readings": [second | {"reason": "Typing slip"}]})
    assert [row["value"] for row in api.get(url).json()["readings"]] == ["504", "50.40"]


def test_a_preview_stores_nothing(api, run):
    typed = [PLACE | {"index": i, "value": v} for i, v in enumerate(["50.4", "504"])]
    asked = {"readings": typed, "points": [{"test": "comparison", "point": "50"}]}
    answer = api.post(f"/api/v1/runs/{run.pk}/preview/", asked).json()
    (point,), (slip,) = answer["points"], answer["slips"]
    assert point["series"][1] == {"name": "ind", "n": 2, "mean": "277.20", "s": "320"}
    assert (point["value"], point["waiting"]) == (None, "“Reference” has no readings yet.")
    assert slip["index"] == 1
    assert "decimal mark" in slip["message"]
    assert not run.sitting.readings.exists()


def test_a_patch_is_whole_or_nothing_and_notices_other_changes(api, run):
    url = f"/api/v1/runs/{run.pk}/"
    seen = api.get(url).json()
    assert api.patch(url, seen).json() == seen
    half_bad = {"place": "On site", "points": [{"test": "comparison"}]}
    assert error_of(api.patch(url, half_bad)) == (400, "nominal")
    assert api.get(url).json() == seen

    api.patch(url, {"standards": [], "order": "PO-1"})
    stale = {name: seen[name] for name in ("revision", "sitting_revision")}
    assert error_of(api.patch(url, stale | {"place": "X"})) == (409, "sitting_revision")
    assert error_of(api.patch(url, {"revision": seen["revision"], "order": "X"}))[0] == 409


def test_a_run_joins_a_sitting_or_fails_its_inspection(api, run, technician, manager, auditor):
    item = SampleLab(technician, manager).item("digital-thermometer")
    body = {"joins": run.sitting_id, "equipment": item.pk, "inspection": {"display": False}}
    assert rest_as(auditor).post("/api/v1/runs/", body).status_code == 403
    assert error_of(api.post("/api/v1/runs/", body)) == (400, "reason")
    ended = api.post("/api/v1/runs/", body | {"reason": "Cracked"}).json()
    assert (ended["state"], ended["sitting"]) == ("aborted", run.sitting_id)
    assert Run.objects.count() == 2


def test_the_list_takes_as_many_queries_for_more_runs(api, run, technician, manager):
    assert_queries_do_not_grow(api, "/api/v1/runs/", lambda: empty_run(technician, manager))


def test_the_manuals_example_is_accepted(api, run):
    manual = Path(__file__).parents[3].joinpath("docs", "bench.md").read_text(encoding="utf-8")
    body = json.loads(manual.partition("```json")[2].partition("```")[0])
    saved = api.post(f"/api/v1/runs/{run.pk}/readings/", body).json()["readings"]
    assert [(row["value"], row["n"]) for row in saved] == [("50.40", None), ("50.2525", 4)]


def test_odd_requests_are_refused_and_change_nothing(api, run, technician):
    url, pages = f"/api/v1/runs/{run.pk}/", pages_as(technician)
    before = api.get(url).json()
    patches = [
        {"day": "0001-01-01"},
        {"standards": [{}]},
        {"standards": [{"role": "nobody", "equipment": run.equipment_id}]},
        {"points": [{"test": "comparison", "nominal": "1", "label": "x" * 201}]},
        {"points": [None]},
        {"conditions": {"room": "warm"}},
        {"inspection": {"": True}},
        {"parameters": None},
    ]
    assert [api.patch(url, body).status_code for body in patches] == [400] * len(patches)
    assert api.get("/api/v1/runs/suggested-procedures/?equipment=x").status_code == 400
    assert pages.get("/runs/start/?equipment=x").status_code == 404
    for body in ("[", "[]", '{"readings": [1]}', '{"readings": [{"run": []}]}'):
        answer = pages.post(f"/runs/{run.pk}/bench/figures/", body, "application/json")
        assert answer.status_code == 400
    assert api.get(url).json() == before
