import io
import json
import os
import subprocess
import sys
from dataclasses import replace

import pypdf
import pytest
from django.urls import reverse

from budgets.examples.catalogue import examples
from budgets.examples.report import make_report
from budgets.models import SelfCheck
from labcal import __version__
from labcal.audit.trail import events_of
from labcal.cli import main
from tests.support.people import pages_as, rest_as


def test_the_command_prints_every_comparison(capsys):
    assert main(["selfcheck"]) == 0

    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "End gauge (JCGM 100:2008, H.1)" in lines
    assert "k published 2.92 ±0.005 2.9208 pass" in lines
    assert lines[-1].startswith("All ")


def test_the_command_writes_a_pdf_without_a_data_folder(tmp_path):
    environment = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
    environment["LABCAL_DATA_DIR"] = str(tmp_path / "data")
    command = [sys.executable, "-m", "labcal", "selfcheck", "--json", "--pdf", tmp_path / "r.pdf"]

    report = json.loads(subprocess.check_output(command, env=environment))

    text = pypdf.PdfReader(tmp_path / "r.pdf").pages[0].extract_text()
    assert report["passed"]
    assert f"LabCal {__version__}" in text
    assert report["made_at"][:10] in text
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    "fault", [{"published": {"k": "2.93"}}, {"published": {"decision.tur": "4"}}, {"document": {}}]
)
def test_a_figure_that_is_not_reproduced_fails_the_report(fault):
    report = make_report([replace(examples()[0], **fault)])

    assert not report.passed
    assert report.conclusion.startswith("1 of")


def test_a_manager_keeps_a_report_that_an_auditor_can_read(manager, auditor, technician):
    assert "no current passing report" in pages_as(auditor).get(reverse("selfcheck-list")).text
    assert pages_as(technician).post(reverse("selfcheck-run")).status_code == 403
    assert rest_as(auditor).post("/api/v1/selfchecks/").status_code == 403

    page = pages_as(manager).post(reverse("selfcheck-run"), follow=True)

    record = SelfCheck.objects.get()
    assert "2.9208" in page.text
    assert [event.action for event in events_of(record)] == ["selfcheck.run"]
    assert "passed its latest" in pages_as(auditor).get(reverse("selfcheck-list")).text
    address = f"/api/v1/selfchecks/{record.pk}/"
    assert rest_as(auditor).get(address).json()["report"]["outcomes"][0]["title"] == "End gauge"
    pdf = rest_as(auditor).get(f"{address}pdf/").content
    assert "Max Example" in pypdf.PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
