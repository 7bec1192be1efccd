"""The example lab as a newcomer starts it: one real `labcal demo`, seen from outside."""

import re
import subprocess
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe

from budgets.methods.builtin import template, template_keys
from certificates.snapshot.model import Snapshot
from certificates.verification.report import verify
from demo.lab import open_demo
from labcal.errors import Refusal
from tests.certificates import checks
from tests.support.browser import log_in
from tests.support.people import PASSWORD
from tests.support.processes import labcal, own_lab, running
from tests.support.served import Api

# Every certificate lengthens the first start.
NOT_IN_THE_DEMO = ("pressure-gauge", "caliper", "dial-gauge", "go-no-go-gauge")
MAIN_PAGES = [
    "/",
    "/search/?q=thermometer",
    "/runs/",
    "/runs/#/",
    "/runs/#/bench/",
    "/review/",
    "/review/#/",
    "/certificates/",
    "/certificates/#/",
    "/equipment/",
    "/equipment/#/",
    "/equipment/add/",
    "/procedures/",
    "/procedures/#/",
    "/calculator/",
    "/nonconformities/#/",
    "/audit/",
    "/account/",
]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    env = own_lab(tmp_path_factory.mktemp("demo"))
    with running("demo", "--port", 0, env=env, stdout=subprocess.PIPE) as process:
        banner = "".join(iter(lambda: _line_before_prompt(process), None))
        address = re.search(r"http://127\.0\.0\.1:\d+", banner)[0]
        yield SimpleNamespace(
            address=address,
            passwords=dict(re.findall(r"^ +(\w+) +(\S+)$", banner, re.MULTILINE)),
            api=Api(address, labcal("token", "auditor", env=env).stdout.strip()),
            env=env,
        )
        process.terminate()
        assert process.wait() == 0


def _line_before_prompt(process):
    line = process.stdout.readline()
    assert line, "The demo ended before it served."
    return None if "Ctrl-C" in line else line


@pytest.fixture(scope="module")
def issued(demo):
    """Each issued certificate by its item's asset tag."""
    listed = demo.api.get("certificates/?status=issued")["results"]
    details = [demo.api.get(f"certificates/{each['id']}/") for each in listed]
    return {demo.api.get(f"equipment/{c['equipment']}/")["asset_tag"]: c for c in details}


def printed(certificate, nominal, *meanings):
    [table] = Snapshot.from_json(certificate["snapshot"]).results.stages[0].tables
    [row] = [row for row in table.rows if row.nominal == nominal]
    return [*(table.cell(row, meaning) for meaning in meanings), row.verdict]


def test_it_holds_the_published_thermometer_examples(issued):
    cold = ("-20", "correction", "U", "p_conform")
    assert printed(issued["TH-101"], *cold) == ["-0.45", "0.84", "0.905", "fail"]
    assert printed(issued["TH-102"], *cold) == ["-0.45", "0.84", "0.994", "pass"]
    assert printed(issued["TH-103"], "50", "error", "U") == ["0.15", "0.09", "pass"]


def test_the_drift_comes_from_the_standards_history(demo, issued):
    [table] = Snapshot.from_json(issued["TH-101"]["snapshot"]).results.stages[0].tables
    inputs = {each["name"]: each for each in table.rows[0].result.document["inputs"]}
    [standard] = demo.api.get("equipment/?asset_tag=RT-01")["results"]

    assert inputs["d_drift"]["half_width"] == pytest.approx(0.03)
    assert not standard["declared_drift"]


def test_each_kind_of_instrument_has_a_certificate(demo, issued):
    kinds = {demo.api.get(f"equipment/{c['equipment']}/")["kind"] for c in issued.values()}
    assert kinds == {template(key).kind for key in template_keys() if key not in NOT_IN_THE_DEMO}


def test_the_multimeter_is_limited_to_the_ranges_that_passed(issued):
    [limited] = Snapshot.from_json(issued["MM-117"]["snapshot"]).results.limited
    assert (limited.function, limited.range) == ("AC current", "6 A")


def test_work_is_waiting_and_items_are_overdue(demo):
    counts = {panel["key"]: panel["count"] for panel in demo.api.get("dashboard/")["panels"]}

    assert len(demo.api.get("runs/?state=open")["results"]) == 1
    assert counts["waiting_for_review"] == 1
    assert counts["overdue"] >= 3


def test_a_chain_of_three_levels_ends_at_a_national_institute(demo, issued):
    chain = demo.api.get(f"certificates/{issued['TH-120']['id']}/traceability/")
    nodes = {node["asset_tag"]: node for node in chain["nodes"]}

    assert chain["unbroken"]
    assert [nodes[tag]["level"] for tag in ("TH-120", "RT-11", "RT-10")] == [0, 1, 2]
    assert nodes["RT-10"]["is_national_institute"]


def test_the_drifting_standard_changes_one_verdict(demo, issued):
    rows = demo.api.get("affected-records/")["results"]

    assert {row["number"]: (row["verdict"], row["new_verdict"]) for row in rows} == {
        issued["TH-121"]["number"]: ("pass", "fail"),
        issued["TH-122"]["number"]: ("pass", "pass"),
    }


def test_every_certificate_is_complete_sealed_and_valid_as_dcc(demo, issued):
    for certificate in issued.values():
        pdf, dcc = (
            demo.api.send("GET", f"certificates/{certificate['id']}/{kind}/").content
            for kind in ("pdf", "dcc")
        )
        assert verify(pdf).intact
        checks.assert_pdfsig_accepts(pdf)
        checks.assert_required_contents(pdf, Snapshot.from_json(certificate["snapshot"]))
        checks.assert_valid_dcc(dcc)


def test_the_main_pages_pass_axe_without_console_errors(demo, browser):
    [run] = demo.api.get("runs/?state=open")["results"]
    [draft] = demo.api.get("certificates/?status=in_review")["results"]
    keys = {"runs": run["id"], "review": draft["id"]}
    findings = []
    with browser.new_context(base_url=demo.address) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: findings.append(str(error)))
        page.on("console", lambda note: note.type == "error" and findings.append(note.text))
        log_in(page, "manager", demo.passwords["manager"])
        for pattern in MAIN_PAGES:
            path = pattern.replace("#", str(keys.get(pattern.split("/")[1], 1)))
            assert page.goto(path).ok, path
            assert urlsplit(page.url).path == urlsplit(path).path
            violations = Axe().run(page, options={"iframes": False}).response["violations"]
            findings += [
                f"{path}: {each['id']} at {each['nodes'][0]['target']}"
                for each in violations
                if each["impact"] in ("serious", "critical")
            ]
    assert findings == []


def test_its_audit_trail_verifies(demo):
    answer = labcal("audit", "verify", env=demo.env)
    assert answer.returncode == 0, answer.stdout + answer.stderr


def test_each_user_gets_a_password_of_its_own(demo):
    assert list(demo.passwords) == ["technician", "manager", "auditor", "admin"]
    assert len(set(demo.passwords.values())) == 4


def test_the_demo_leaves_a_real_lab_alone(admin):
    with pytest.raises(Refusal, match="holds a real lab"):
        open_demo()

    admin.refresh_from_db()
    assert admin.check_password(PASSWORD)
