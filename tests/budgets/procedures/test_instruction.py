import re

import pytest
from lxml import html

from budgets.methods import parse_toml, to_toml
from budgets.methods.builtin import template, template_keys
from budgets.methods.format.words import Words
from budgets.procedures import services
from budgets.procedures.budget_table import Source
from budgets.procedures.instruction import instruction_for, instruction_of
from labcal.errors import Refusal
from tests.budgets.methods.one_point import procedure
from tests.budgets.procedures.test_tutorial import TUTORIAL
from tests.support.people import pages_as

GAUGE = parse_toml(TUTORIAL)


def test_equipment_and_conditions_are_in_words():
    general = instruction_of(GAUGE)
    assert general.conditions == [("Room temperature", "From 18 °C to 28 °C.")]
    assert "tolerance is at least 4 times its U" in dict(general.equipment)["Pressure controller"]


def test_points_limits_and_rule_are_in_words():
    test = instruction_for(GAUGE, GAUGE.tests[0])
    assert test.points[1] == "The item's minimum + the item's span / 4"
    assert test.judging[1].startswith("Limits: ± 1 % of range.")
    assert test.judging[2].startswith("Guarded acceptance")
    assert test.judging[3].endswith("≤ the item's span / 100. Otherwise the item fails.")


def test_the_budget_says_where_each_size_comes_from():
    sources = instruction_for(GAUGE, GAUGE.tests[0]).sources
    assert sources[:2] == [
        Source("Indication, with hysteresis", "B", "Rectangular", "Half-width: “Hysteresis” / 2"),
        Source("Resolution", "B", "Rectangular", "Half a step: the item's resolution"),
    ]
    assert sources[4].size.startswith("The certificate of “Pressure controller”")


def test_a_value_on_the_items_own_scale_is_given_in_the_procedures_unit():
    words = Words(template("digital-thermometer"))
    assert words.amount("unit.zero + 37 * unit.step", "degC") == "37 °C"


@pytest.mark.parametrize("key", template_keys())
def test_no_template_shows_a_formulas_names(key):
    method = template(key)
    tests = [instruction_for(method, test) for test in method.tests]
    texts = [[t.steps, t.points, t.judging, t.sources, t.budget_notes] for t in tests]
    assert re.findall(r"\b[a-z]+[._][a-z]{2,}\w*", str(texts)) == []


def test_formulas_are_the_second_view(manager):
    url = services.create_procedure(manager, "PG", TUTORIAL).get_absolute_url()
    pages = pages_as(manager)
    assert html.fromstring(pages.get(url).text).xpath("//main//code") == []
    assert "<code>mean(abs(falling - rising))</code>" in pages.get(f"{url}formulas/").text


def test_a_procedure_that_cannot_run_stays_a_draft(manager):
    method = procedure(2, figures=[{"name": "each", "formula": "shown", "report": True}])
    draft = services.create_procedure(manager, "X", to_toml(method))
    with pytest.raises(Refusal, match="“shown” gives a series"):
        services.approve_procedure(manager, draft)
    draft.refresh_from_db()
    assert draft.is_draft
