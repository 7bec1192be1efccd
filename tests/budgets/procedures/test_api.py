import pytest

from labcal.lab.clock import lab_today
from tests.support.people import rest_as
from tests.support.register import make_item

URL = "/api/v1/procedures/"


@pytest.fixture
def call(manager):
    client = rest_as(manager)

    def send(method, url, body=None, status=200):
        response = getattr(client, method)(url, body, format="json")
        assert response.status_code == status, response.content
        return response.json() if status != 204 else None

    return send


def test_from_a_template_to_a_second_version(call, manager, technician):
    assert "timer" in [each["key"] for each in call("get", f"{URL}templates/")]
    draft = call("post", URL, {"code": "CP-7", "template": "timer"}, 201)
    url = f"{URL}{draft['id']}/"
    draft["definition"]["tests"][0]["rule"] = "method6"
    edit = {"definition": draft["definition"], "revision": draft["revision"]}
    assert 'rule = "method6"' in call("patch", url, edit)["text"]
    call("patch", url, edit, 409)
    assert [each["after"] for each in call("get", f"{url}differences/")] == ["Z540.3 method 6"]

    today = str(lab_today())
    validation = {"procedure": draft["id"], "validated_on": today, "scope": "1 h", "data": "Log 4"}
    call("post", "/api/v1/validations/", validation, 201)
    assert call("post", f"{url}approve/", {})["approved_by"] == manager.pk
    call("patch", url, {"text": draft["text"]}, 409)
    leave = {"code": "CP-7", "user": technician.pk, "valid_until": today}
    granted = call("post", "/api/v1/authorisations/", leave, 201)
    revoked = call("post", f"/api/v1/authorisations/{granted['id']}/revoke/", {"reason": "Left."})
    assert revoked["revoked_at"]
    item = make_item(manager, unit="min")
    assert len(call("post", f"{url}schedules/", {"equipment": item.pk}, 201)["schedules"]) == 1

    second = call("post", f"{url}versions/", None, 201)
    assert (second["version"], second["status"]) == (2, "draft")
    call("delete", f"{URL}{second['id']}/", None, 204)
    assert call("post", f"{url}withdraw/", {"reason": "Not offered."})["status"] == "withdrawn"


def test_a_trial_takes_a_sheet_in_the_shape_that_it_gives(call):
    url = f"{URL}{call('post', URL, {'code': 'T', 'template': 'timer'}, 201)['id']}/trial/"
    answer = call("get", url)
    assert (answer["breaches"], answer["outcome"]["verdict"]) == ([], "pass")
    sheet = answer["sheet"]
    sheet["rows"][0]["series"]["ind"] = "604.0 604.1 604.2"
    assert call("post", url, sheet)["outcome"]["verdict"] == "fail"
    assert "itme" in str(call("post", url, sheet | {"itme": {}}, 400))


def test_a_trial_gives_the_released_fields_of_a_result(call):
    url = f"{URL}{call('post', URL, {'code': 'T', 'template': 'timer'}, 201)['id']}/trial/"
    result = call("get", url)["outcome"]["sets"][0]["tests"][0]["points"][0]["result"]
    assert set(result) >= {
        *("value", "u", "U", "k", "coverage_probability", "value_text", "U_text", "document"),
        *(
            "answer",
            "input_units",
            "input_sources",
            "lower",
            "upper",
            "p_conform",
            "tur",
            "verdict",
        ),
    }
    assert result["U_text"] == result["answer"]["reported"]["U"]


def test_an_agreement_is_recorded_and_ended(call, manager):
    body = {"equipment": make_item(manager, unit="g").pk, "tolerance_digits": "2", "rule": "simple"}
    body |= {"agreed_by": "Cleo Example", "agreed_on": str(lab_today()), "evidence": "PO 17"}
    agreement = call("post", "/api/v1/agreements/", body, 201)
    assert agreement["terms"] == "±2 digits; Simple acceptance"
    call("post", f"/api/v1/agreements/{agreement['id']}/end/", {"reason": "Ran out."})
    assert call("get", "/api/v1/agreements/?ended=false")["results"] == []


def test_a_fault_names_its_place(call):
    answer = call("post", URL, {"code": "X", "text": 'format = 1\ntitle = "X"\nunit = "g"'}, 400)
    assert "tests: This must be given." in str(answer)
