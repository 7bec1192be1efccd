"""Certificates that release 1 really issued, each with one of its faults or with none."""

import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.docs import ROOT
from tests.support.processes import own_lab

BACKUP = Path(__file__).with_name("release-1-faults") / "backup.labcal"
# By the item's asset tag: the kind, and words that the reason must hold.
FAULTS = {
    "UNITS": ("mixed_units", "µm"),
    "ENCLOSURE": ("template_fault", "prints the mean without saying so"),
    "UNJUDGED": ("unjudged_pass", "were not judged"),
    "MORNING": ("changed_that_day", "R-ADJUSTED was adjusted"),
    "LENGTHENED": ("not_valid", "of R-EXPIRED expired"),
    "NO-INTERVAL": ("no_interval", "R-OLD had no interval"),
    # 2 √(0.01²/12 + 0.002²/3 + 0.005²) = 0.012, and 0.026 with the declared drift of 0.02.
    "DRIFT": ("drift", "U is 0.026 mm where it was 0.012 mm"),
    "UNASSESSED": ("unassessed", "R-FAILED"),
    "AMENDED": ("finding_left_out", "NC-1"),
    "GAP": ("traceability", "R-WORKSHOP"),
    "ICE": ("traceability", "No calibrated standard"),
    "UNDECIDED": ("beyond_tolerance", "due date was renewed"),
    "FUNCTIONS": ("mixed_functions", "depth, scale"),
    "PASTED": ("pasted_table", "“UUT reading” was left out"),
}


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suspects")
    answer = subprocess.run(
        [sys.executable, "-m", "tests.upgrade.suspects", BACKUP, folder / "report.json"],
        env=own_lab(folder / "lab"),
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    if answer.returncode:
        pytest.fail(answer.stdout + answer.stderr, pytrace=False)
    return json.loads((folder / "report.json").read_text())


def rows_of(seen, tag):
    return [(row["kind"], row["reason"]) for row in seen["rows"] if row["asset_tag"] == tag]


@pytest.mark.parametrize("tag", FAULTS)
def test_a_fault_is_listed_once_with_its_kind_and_reason(seen, tag):
    ((kind, reason),) = rows_of(seen, tag)
    assert kind == FAULTS[tag][0]
    assert FAULTS[tag][1] in reason


@pytest.mark.parametrize("tag", ["SOUND", "SIGNED-BEFORE", "TWO-SCALES", "WITHDRAWN"])
def test_a_sound_or_withdrawn_certificate_is_not_listed(seen, tag):
    assert rows_of(seen, tag) == []


def test_the_signs_of_a_set_of_weights_are_to_be_compared_by_hand(seen):
    assert any("signs may be reversed" in row["reason"] for row in seen["rows"])


def test_the_check_counts_the_valid_certificates(seen):
    assert seen["check"]["examined"] == 16


def test_the_page_links_to_each_certificate(seen):
    issued = {row["certificate"] for row in seen["rows"]} - {None}
    assert {pk for pk in issued if f'href="/certificates/{pk}/"' in seen["page"]} == issued


def test_the_export_holds_the_same_rows(seen):
    exported = [(r["Certificate"], r["Reason"]) for r in csv.DictReader(io.StringIO(seen["csv"]))]
    assert exported == [(row["number"], row["reason"]) for row in seen["rows"]]


def test_an_amendment_mends_the_figures(seen):
    # Each read 10.03 against a correction of 0.02, which for two of them was really −0.38.
    assert seen["amended"] == {
        **dict.fromkeys(("UNITS", "MORNING", "DRIFT", "GAP"), "0.010 ± 0.026"),
        **dict.fromkeys(("AMENDED", "UNASSESSED"), "0.410 ± 0.026"),
    }


def test_the_audit_trail_stays_intact(seen):
    assert seen["audit"] == 0
