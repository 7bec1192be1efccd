"""Restores a backup of release 1, and has a quality manager list its suspect certificates.

python -m tests.upgrade.suspects BACKUP REPORT
"""

import json
import sys
from pathlib import Path

from labcal.cli import main

AMENDED = ("UNITS", "MORNING", "DRIFT", "AMENDED", "UNASSESSED", "GAP")


def amend(manager, tag):
    """With no change but the rules of this release. Gives the new error and U, as printed."""
    from budgets.runs.workflow import submit_run
    from certificates.issued.services import start_amendment
    from certificates.models import Certificate
    from tests.support.certificates import issue_run

    original = Certificate.objects.get(equipment__asset_tag=tag, status="issued")
    start_amendment(manager, original, "Listed by the upgrade check")
    amendment = issue_run(manager, submit_run(original.run.started_by, original.run))
    result = amendment.result.outcome.sets[0].tests[0].points[0].result
    return f"{result.value_text} ± {result.U_text}"


def report():
    from django.test.utils import setup_test_environment

    from labcal.models import User
    from tests.support.jobs import run_jobs
    from tests.support.people import pages_as, rest_as

    setup_test_environment()
    manager = User.objects.get(username="manager")
    pages, rest = pages_as(manager), rest_as(manager)
    pages.post("/upgrade-check/start/")
    run_jobs()
    check = rest.post("/api/v1/upgrade-checks/").json()
    run_jobs()
    export = pages.get("/upgrade-check/?export=csv")
    return {
        "check": rest.get(f"/api/v1/upgrade-checks/{check['id']}/").json(),
        "rows": rest.get("/api/v1/upgrade-suspects/?page_size=100").json()["results"],
        "page": pages.get("/upgrade-check/").text,
        "csv": b"".join(export.streaming_content).decode("utf-8-sig"),
        "amended": {tag: amend(manager, tag) for tag in AMENDED},
        "audit": main(["audit", "verify"]),
    }


if __name__ == "__main__":
    backup, report_file = sys.argv[1:]
    if exit_code := main(["restore", backup]):
        sys.exit(exit_code)
    Path(report_file).write_text(json.dumps(report()))
