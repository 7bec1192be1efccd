"""Templates with points of their own, for which a datasheet can stand in."""

from dataclasses import replace

import pytest

from budgets.methods import calculate, parse_toml
from budgets.methods.builtin import template, template_keys, template_text
from budgets.methods.format.document import with_datasheet
from budgets.methods.planning.rehearsal import rehearse
from budgets.methods.samples import DAY, sample
from budgets.methods.samples.standards import standards_on

EITHER_WAY = [key for key in template_keys() if any(t.or_datasheet for t in template(key).tests)]


def results(method, facts):
    return [(p.result.value, p.result.U) for p in calculate(method, facts).sets[0].tests[0].points]


@pytest.mark.parametrize("key", EITHER_WAY)
def test_a_datasheet_of_the_same_points_gives_the_same_results(key):
    own = sample(key)
    rows = tuple(replace(row, unit=own.facts.item.unit) for row in own.sheet.rows)
    method = parse_toml(with_datasheet(template_text(key), tuple(r.datasheet_row for r in rows)))
    rehearse(method)
    facts = replace(own.sheet, rows=rows).facts(method, DAY, standards_on(DAY).__getitem__)
    assert results(method, facts) == results(own.method, own.facts)
