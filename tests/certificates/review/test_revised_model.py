"""A typing error is amended after the manager gave the item's model a narrower specification."""

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods.samples import sample
from budgets.runs.setup import set_up_run
from budgets.runs.workflow import submit_run
from certificates.issued.services import start_amendment
from certificates.review.reviews import Review
from certificates.snapshot.model import Snapshot
from equipment.analysis.range_tables import as_json
from equipment.instrument_models.services import add_model, revise_model
from equipment.register.services import register_equipment, update_equipment
from tests.support.certificates import draft_of, issue_run


@pytest.fixture
def run(technician, manager):
    ranges = as_json(sample("multimeter").facts.item.ranges)
    model = add_model(manager, maker="Example", model="DM-7", ranges=ranges)
    meter = register_equipment(manager, asset_tag="M-2", name="Meter", instrument_model=model)
    original = issue_run(manager, SampleLab(technician, manager).submit("multimeter", meter))
    narrow = [row | {"specification": "0.001 %"} for row in ranges]
    revise_model(manager, model, {"ranges": narrow}, "The maker's new table.")
    meter.refresh_from_db()
    update_equipment(technician, meter, {"serial": "4711"})
    return start_amendment(manager, original, "A mistyped serial number").run


def test_she_signs_an_amendment_that_keeps_the_revision_and_verdict(technician, manager, run):
    result = issue_run(manager, submit_run(technician, run)).result

    assert result.facts.item.model_revision == "Example DM-7, revision 1"
    assert result.verdict == "pass"


def test_she_is_barred_from_one_that_takes_her_revision(technician, manager, run):
    set_up_run(technician, run, {"takes_corrected_entries": True})

    review = Review.of(draft_of(submit_run(technician, run)))

    assert "another quality manager" in review.bar_to(manager)


def test_the_figures_that_follow_the_model_stay_as_issued(technician, manager):
    row = {"unit": "°C", "minimum": "0", "maximum": "100", "resolution": "0.1"}
    row |= {"specification": "1 °C"}
    model = add_model(manager, maker="Example", model="T-1", ranges=[row])
    item = register_equipment(manager, asset_tag="T-2", name="Probe", instrument_model=model)
    run = SampleLab(technician, manager).submit("digital-thermometer", item)
    original = issue_run(manager, run)
    revise_model(manager, model, {"ranges": [row | {"maximum": "200"}]}, "The maker's new table.")
    update_equipment(technician, item, {"serial": "4712"})
    draft = start_amendment(manager, original, "A mistyped serial number")

    amended = issue_run(manager, submit_run(technician, draft.run))

    assert Snapshot.from_json(amended.snapshot).item.maximum == "100"
