from dataclasses import replace

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods import to_toml
from budgets.methods.builtin import template, template_keys
from budgets.methods.builtin.faults import faults_in
from budgets.methods.samples import sample
from budgets.procedures.services import approve_procedure, create_procedure
from budgets.runs.points import set_points
from budgets.runs.setup import set_up_run
from budgets.runs.workflow import submit_run
from certificates.review.reviews import Review
from tests.budgets.methods.builders import edited, named, with_series
from tests.support.certificates import draft_of
from tests.support.people import pages_as, rest_as


def as_in_release_1(document):
    """There, a step on tare was calculated and judged just like a whole load."""
    accuracy, on_tare = (named(document["tests"], name) for name in ("accuracy", "on_tare"))
    on_tare |= {key: accuracy[key] for key in ("figures", "budget", "limits")} | {"checks": []}
    named(document["figures"], "corrections")["formula"] = "join(accuracy.correction)"


@pytest.fixture
def faulty(manager):
    text = to_toml(edited(template("balance"), as_in_release_1))
    return approve_procedure(manager, create_procedure(manager, "CP-7", text))


def weighed(technician, manager, procedure, on_tare):
    lab = SampleLab(technician, manager)
    run = lab.set_up("balance", procedure=procedure)
    facts = sample("balance", run.day).facts
    if on_tare:
        facts = replace(facts, parameters={"tare_weight": "20"})
        facts = with_series(facts, "on_tare", "20", z1="20", m1="40", m2="40", z2="20")
        set_up_run(technician, run, {"parameters": facts.parameters})
        set_points(technician, run, facts.points)
    return draft_of(submit_run(technician, lab.read(run, facts)))


def test_no_present_template_has_a_known_fault():
    assert [fault.key for key in template_keys() for fault in faults_in(template(key))] == []


def test_an_enclosure_procedure_without_its_note_has_one():
    method = edited(template("enclosure-survey"), lambda document: document["tests"][0].pop("note"))
    assert [fault.template for fault in faults_in(method)] == ["enclosure-survey"]


def test_the_page_of_a_faulty_procedure_says_so(manager, faulty):
    assert "each step is judged by itself" in pages_as(manager).get(faulty.get_absolute_url()).text


def test_only_runs_on_tare_are_flagged_and_listed(technician, manager, faulty):
    whole, stepped = (weighed(technician, manager, faulty, on_tare) for on_tare in (False, True))
    assert "known_fault" in {flag.kind for flag in Review.of(stepped).flags}
    assert "known_fault" not in {flag.kind for flag in Review.of(whole).flags}
    (fault,) = rest_as(manager).get(f"/api/v1/procedures/{faulty.pk}/known-faults/").json()
    assert fault["runs"] == [stepped.run_id]
    page = pages_as(manager).get(f"/procedures/{faulty.pk}/known-faults/")
    assert f"Run {stepped.run_id}<" in page.text
