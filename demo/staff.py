"""What the example lab's technician and manager do, in the words that its stories use."""

from dataclasses import dataclass
from datetime import date, timedelta

from budgets.bench.samples import SampleLab
from budgets.methods.samples import sample
from budgets.models import Run
from certificates.models import Certificate
from certificates.review.approval import issue
from certificates.review.drafts import put_in_review
from certificates.review.reviews import Review
from equipment.models import Customer, Equipment
from equipment.schedules.services import add_schedule
from labcal.lab.clock import lab_today


def days_ago(days: int) -> date:
    return lab_today() - timedelta(days)


@dataclass(frozen=True)
class Staff(SampleLab):
    def receive(self, key: str, tag: str, owner: Customer | None, **fields: object) -> Equipment:
        """Register an item like that sample's, with its procedure's calibration schedule."""
        identity = {
            "asset_tag": tag,
            "owner": owner,
            "maker": "Imaginary Instruments",
            "model": f"Model {tag[:2]}",
            "serial": f"SN-{Equipment.objects.count() * 7919 + 100_000}",
        }
        item = self.item(key, **identity | fields)
        for default in sample(key).method.schedules[:1]:
            add_schedule(self.technician, item, **default.model_dump())
        return item

    def certify(self, run: Run) -> Certificate:
        """Review and issue a submitted run. The worker seals the PDF afterwards."""
        draft = put_in_review(self.technician, run)
        return issue(self.manager, draft, Review.of(draft).sha256)
