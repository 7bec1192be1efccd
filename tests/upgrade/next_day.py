"""Upgrades a specimen on the day after it was made, and works on in it over REST.

    python -m tests.upgrade.next_day FACTS REPORT COMMAND...

COMMAND is the `labcal` command that upgrades the lab. What is seen then goes to REPORT, as JSON.
"""

import json
import sys
from datetime import datetime, timedelta
from hashlib import sha256
from pathlib import Path

import time_machine

from labcal.cli import main


class Upgraded:
    def __init__(self, facts):
        from django.test import Client

        self.facts = facts
        token = {"Authorization": f"Token {facts['token']}"}
        self.client = Client(SERVER_NAME="localhost", headers=token)

    def get(self, path):
        return self.client.get(f"/api/v1/{path}")

    def audit(self):
        return main(["audit", "verify", "--head", self.facts["head"]])

    def run_queued_jobs(self):
        from labcal.models import Job
        from tests.support.jobs import run_jobs

        queued = list(Job.objects.filter(state="queued").values_list("pk", flat=True))
        run_jobs(may_fail=True)
        return list(Job.objects.filter(pk__in=queued).values("handler", "state", "error"))

    def sign(self, draft):
        review = self.get(f"certificates/{draft}/review/").json()
        signature = {"password": self.facts["password"], "review_sha256": review["review_sha256"]}
        url = f"/api/v1/certificates/{draft}/approve/"
        answer = self.client.post(url, signature, "application/json")
        return {"review": review, "signed": answer.json()}

    def file(self, certificate, kind):
        return self.get(f"certificates/{certificate}/{kind}/").content

    def seal_is_intact(self, certificate):
        from certificates.verification.report import verify

        return verify(self.file(certificate, "pdf")).intact

    def calculate_the_deviating_run(self):
        from budgets.models import Run
        from budgets.runs.workflow import submit_run
        from labcal.errors import Refusal
        from labcal.models import User
        from tests.support.certificates import draft_of

        run = Run.objects.get(pk=self.facts["deviating_run"])
        try:
            draft_of(submit_run(User.objects.get(username="technician"), run))
        except Refusal as refusal:
            return [f"Refused: {refusal}"]
        return self.get(f"runs/{run.pk}/result/").json()["deviations"]

    def pages(self):
        from django.test import Client

        facts, browser = self.facts, Client(SERVER_NAME="localhost")
        browser.post("/login/", {"username": "manager", "password": facts["password"]})
        paths = [
            "/",
            f"/certificates/{facts['issued']}/",
            f"/equipment/{facts['standard']}/",
            f"/nonconformities/{facts['nonconformity']}/",
            f"/runs/{facts['deviating_run']}/",
            *(f"/review/{draft}/" for draft in facts["review_hashes"]),
        ]
        return {path: browser.get(path).status_code for path in paths}

    def report(self):
        """The steps follow each other in this order."""
        facts = self.facts
        return {
            "audit_after_upgrade": self.audit(),
            "pages": self.pages(),
            "jobs": self.run_queued_jobs(),
            "issued_files": {
                kind: sha256(self.file(facts["issued"], kind)).hexdigest()
                for kind in facts["issued_files"]
            },
            "issued_seal": self.seal_is_intact(facts["issued"]),
            "queued_seal": self.seal_is_intact(facts["unsealed"]),
            "queued_draft": self.get(f"certificates/?run={facts['submitted_run']}").json(),
            "imported": self.get("equipment/?q=IMPORTED-1").json(),
            "affected": self.get("affected-records/").json(),
            "standard": self.get(f"equipment/{facts['standard']}/").json(),
            "records": self.get(f"records/?equipment={facts['standard']}").json(),
            "breaches": self.get(f"runs/{facts['deviating_run']}/breaches/").json(),
            "deviations": self.calculate_the_deviating_run(),
            "drafts": {draft: self.sign(draft) for draft in facts["review_hashes"]},
            "new_seal": self.seal_is_intact(min(facts["review_hashes"], key=int)),
            "audit_after_work": self.audit(),
        }


if __name__ == "__main__":
    facts_file, report_file, *command = sys.argv[1:]
    facts = json.loads(Path(facts_file).read_text(encoding="utf-8"))
    next_day = datetime.fromisoformat(facts["made_at"]) + timedelta(days=1)
    with time_machine.travel(next_day.timestamp()):
        if exit_code := main(command):
            sys.exit(exit_code)
        Path(report_file).write_text(json.dumps(Upgraded(facts).report()))
