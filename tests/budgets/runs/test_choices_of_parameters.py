"""A parameter that takes one of a few words."""

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods import parse_toml
from budgets.methods.builtin import template_text
from budgets.runs.setup import set_up_run
from labcal.errors import Refusal
from tests.support.people import pages_as


@pytest.fixture
def run(technician, manager):
    return SampleLab(technician, manager).set_up("torque-wrench")


def test_a_choice_is_stored_as_the_procedure_spells_it(run, technician):
    set_up_run(technician, run, {"parameters": {"tool": " setting "}})
    run.refresh_from_db()
    assert run.parameters["tool"] == "Setting"


def test_another_word_is_refused_with_the_choices(run, technician):
    with pytest.raises(Refusal, match="not one of the choices: Indicating; Setting"):
        set_up_run(technician, run, {"parameters": {"tool": "Click"}})


def test_the_set_up_offers_them(run, technician):
    page = pages_as(technician).get(f"/runs/{run.pk}/setup/").text
    assert '<option value="Indicating" selected>' in page


@pytest.mark.parametrize(
    ("new", "message"),
    [('choices = "A; B; C"', "text = true"), ('text = true, choices = "A; B+; B-"', "must differ")],
)
def test_choices_that_formulas_could_not_use_are_refused(new, message):
    text = template_text("pressure-gauge").replace('text = true, choices = "A; B; C"', new)
    with pytest.raises(Refusal, match=message):
        parse_toml(text)
