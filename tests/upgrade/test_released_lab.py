"""A lab that release 1 left in the middle of its work, as a data folder and as a backup."""

import json
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from tests.support.docs import ROOT
from tests.support.processes import own_lab

SPECIMENS = Path(__file__).with_name("release-1")
FACTS = json.loads((SPECIMENS / "facts.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module", params=["folder", "backup"])
def seen(request, tmp_path_factory):
    """What `next_day` saw in the upgraded lab, and under "output" what it printed."""
    folder = tmp_path_factory.mktemp("upgrade")
    if request.param == "folder":
        with tarfile.open(SPECIMENS / "folder.tar.xz") as archive:
            archive.extractall(folder / "lab", filter="data")
        command = ["process", "migrate"]
    else:
        command = ["restore", SPECIMENS / "backup.labcal"]
    script = [sys.executable, "-m", "tests.upgrade.next_day", SPECIMENS / "facts.json"]
    answer = subprocess.run(
        [*script, folder / "report.json", *command],
        env=own_lab(folder / "lab"),
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    output = answer.stdout + answer.stderr
    if answer.returncode:
        pytest.fail(output, pytrace=False)
    return json.loads((folder / "report.json").read_text()) | {"output": output}


def test_the_audit_trail_is_intact_after_the_upgrade(seen):
    assert seen["audit_after_upgrade"] == 0, seen["output"]


def test_the_audit_trail_is_intact_after_further_work(seen):
    assert seen["audit_after_work"] == 0, seen["output"]


def test_a_user_logs_in_and_sees_the_old_records(seen):
    assert seen["pages"] == dict.fromkeys(seen["pages"], 200)


def test_a_queued_job_of_every_kind_is_done(seen):
    outcomes = [(job["handler"], job["state"], job["error"]) for job in seen["jobs"]]
    assert sorted(outcomes) == [(handler, "done", "") for handler in FACTS["queued"]]


def test_the_queued_draft_is_in_review(seen):
    assert [draft["status"] for draft in seen["queued_draft"]["results"]] == ["in_review"]


def test_the_queued_import_is_in_the_register(seen):
    assert [item["name"] for item in seen["imported"]["results"]] == ["Gauge"]


def test_the_queued_assessment_recomputes_the_certificates_that_used_the_standard(seen):
    assert sorted(row["effect"] for row in seen["affected"]["results"]) == FACTS["effects"]


def test_the_issued_files_are_the_same_byte_for_byte(seen):
    assert seen["issued_files"] == FACTS["issued_files"]


@pytest.mark.parametrize("seal", ["issued_seal", "queued_seal", "new_seal"])
def test_seals_from_before_during_and_after_the_upgrade_hold(seen, seal):
    assert seen[seal]


def test_the_standard_keeps_its_certificates(seen):
    assert [record["status"] for record in seen["records"]["results"]] == ["accepted"] * 2


def test_the_standard_keeps_its_due_date(seen):
    assert seen["standard"]["due_on"] == FACTS["due_on"]


def test_the_deviations_still_cover_their_breaches(seen):
    assert seen["breaches"] == []


def test_the_deviations_reach_the_result(seen):
    assert seen["deviations"] == [" ".join(parts).strip() for parts in FACTS["deviations"]]


def test_no_waiting_draft_is_void(seen):
    voided = {draft: each["review"]["voided_by"] for draft, each in seen["drafts"].items()}
    assert voided == {draft: [] for draft in FACTS["review_hashes"]}


def test_the_waiting_drafts_are_signed_under_new_numbers(seen):
    signed = [each["signed"] for each in seen["drafts"].values()]
    assert [each.get("status", each) for each in signed] == ["issued"] * len(FACTS["review_hashes"])
    assert min(each["number"] for each in signed) > max(FACTS["numbers"])
