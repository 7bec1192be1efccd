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
    points = (point for test in calculate(method, facts).sets[0].tests for point in test.points)
    found = [(point.result.value, point.result.U) for point in points if point.result]
    assert found
    return found


@pytest.mark.parametrize("key", EITHER_WAY)
def test_a_datasheet_of_the_same_points_gives_the_same_results(key):
    own = sample(key)
    either_way = {test.name for test in own.method.tests if test.or_datasheet}
    unit = own.facts.item.unit
    rows = tuple(replace(r, unit=unit) if r.test in either_way else r for r in own.sheet.rows)
    datasheet = tuple(row.datasheet_row for row in rows if row.test in either_way)
    method = parse_toml(with_datasheet(template_text(key), datasheet))
    rehearse(method)
    facts = replace(own.sheet, rows=rows).facts(method, DAY, standards_on(DAY).__getitem__)
    assert results(method, facts) == results(own.method, own.facts)
