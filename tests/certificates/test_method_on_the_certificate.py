"""What the templates record and recommend reaches the certificate."""

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods.samples import sample
from budgets.runs.setup import Choice, choose_standards, set_up_run
from budgets.runs.workflow import submit_run
from certificates.dcc.writer import write_dcc
from certificates.document.rendering import render_html
from certificates.review.reviews import Review
from certificates.snapshot.model import Snapshot
from labcal.errors import Refusal
from tests.support.certificates import draft_of, issue_run, sample_draft
from tests.support.people import pages_as, rest_as
from tests.support.runs import empty_run, filled, sample_run

TIPS = "Example <b>1.5</b> ml & co."


def test_a_shortfall_is_flagged_and_printed(technician, manager):
    draft = sample_draft(technician, manager)
    (flag,) = [flag for flag in Review.of(draft).flags if flag.kind == "shortfall"]
    page = render_html(Snapshot.from_json(draft.snapshot))
    assert flag.message in page
    assert "no deviations" not in page


def test_tips_sent_over_rest_are_printed_as_text(technician, manager):
    run = sample_run(technician, manager, "pipette", submit=False)
    run.refresh_from_db()
    body = {"parameters": {"tips": TIPS}, "revision": run.revision}
    answer = rest_as(technician).patch(f"/api/v1/runs/{run.pk}/", body, format="json")
    assert answer.json()["parameters"] == {"tips": TIPS}
    snapshot = Snapshot.from_json(issue_run(manager, submit_run(technician, run)).snapshot)
    escaped = "Example &lt;b&gt;1.5&lt;/b&gt; ml &amp; co."
    assert escaped in render_html(snapshot)
    assert escaped in write_dcc(snapshot).decode()


def test_tips_can_be_typed_in_the_set_up(technician, manager):
    run, client = empty_run(technician, manager, "pipette"), pages_as(technician)
    address = f"/runs/{run.pk}/setup/"
    client.post(address, filled(client.get(address), **{"parameters.tips": TIPS}))
    run.refresh_from_db()
    assert run.parameters["tips"] == TIPS


@pytest.mark.parametrize(
    ("parameters", "why"),
    [({"tips": "x" * 201}, "at most 200"), ({"evaporation": "little"}, "not a number")],
)
def test_a_bad_parameter_is_refused(technician, manager, parameters, why):
    with pytest.raises(Refusal, match=why):
        set_up_run(
            technician, empty_run(technician, manager, "pipette"), {"parameters": parameters}
        )


def test_a_calibrated_balance_is_the_standard_for_a_pipette(technician, manager):
    drift = {"use": "standard", "declared_drift": "0.00001", "drift_basis": "Maker"}
    weighing = sample_run(technician, manager, "balance", **drift)
    issue_run(manager, weighing)
    lab = SampleLab(technician, manager)
    run = lab.set_up("pipette")
    thermometer = run.sitting.uses.get(role="thermometer").equipment
    weighing.equipment.refresh_from_db()
    chosen = [Choice("balance", weighing.equipment), Choice("thermometer", thermometer)]
    choose_standards(technician, run.sitting, chosen)
    draft_of(submit_run(technician, lab.read(run, sample("pipette", run.day).facts)))
    run.refresh_from_db()
    smallest = run.result.outcome.sets[0].tests[0].points[0].result
    row = next(each for each in smallest.answer.contributions if each.name == "d_certificate")
    # In mg: two roundings of a 0.1 mg display, the repeatability, and the 2 g weight.
    assert row.u == pytest.approx((2 * 0.1**2 / 12 + (0.2 / 3) ** 2 / 10 + 0.004**2) ** 0.5, 0.02)
