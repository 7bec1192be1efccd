"""Trying a procedure on a sheet of sample readings. Nothing is stored."""

from dataclasses import dataclass, replace

from budgets.methods import Breach, Facts, Method, Outcome, breaches, calculate
from budgets.methods.facts import Item
from budgets.methods.format.datasheet import row_label
from budgets.methods.planning.trial_sheet import TrialPoint, TrialSheet
from budgets.methods.samples import sample, sample_keys
from budgets.methods.samples.standards import standards_on
from budgets.models import Procedure
from budgets.procedures.services import ranges_served
from equipment.analysis.history import Standard
from equipment.analysis.ranges import Range
from equipment.history.validity import standard_on
from equipment.models import Equipment
from labcal.errors import Refusal
from labcal.lab.clock import lab_today

SAMPLE = "sample:"
MOST_ROWS = 200


@dataclass(frozen=True)
class Trial:
    """There is no outcome while a breach leaves nothing to calculate."""

    breaches: list[Breach]
    outcome: Outcome | None


def starting_sheet(procedure: Procedure) -> TrialSheet:
    """Its template's sample run, as far as the procedure still has a place for it."""
    method = procedure.method
    ranges = ranges_served(procedure) if method.datasheet else ()
    if ranges or (method.datasheet and not procedure.template):
        return _of_datasheet(method, ranges)
    if procedure.template not in sample_keys():
        return TrialSheet(item=Item(unit=method.unit))
    sheet = sample(procedure.template).sheet
    series = {test.name: [each.name for each in test.series] for test in method.tests}
    rows = (
        replace(row, series={n: v for n, v in row.series.items() if n in series[row.test]})
        for row in sheet.rows
        if row.test in series
    )
    roles = [role.name for role in method.roles]
    standards = {role: SAMPLE + tag for role, tag in sheet.standards.items() if role in roles}
    return replace(sheet, rows=tuple(rows), standards=standards)


def _of_datasheet(method: Method, ranges: tuple[Range, ...]) -> TrialSheet:
    rows = [
        TrialPoint(
            test.name,
            row.nominal,
            label=row_label(row),
            unit=row.unit,
            limits=row.limits,
            **vars(row.key),
        )
        for test in method.tests
        for row in method.rows_of(test)
    ]
    item = Item(unit=method.unit, ranges=ranges)
    return TrialSheet(item=item, rows=tuple(rows[:MOST_ROWS]))


def facts_of(method: Method, sheet: TrialSheet) -> Facts:
    if len(sheet.rows) * max(1, len(sheet.item.channels)) > MOST_ROWS:
        raise Refusal(f"A trial has at most {MOST_ROWS} points and channels.", field="rows")
    return sheet.facts(method, lab_today(), _standard)


def try_on(method: Method, sheet: TrialSheet) -> Trial:
    facts = facts_of(method, sheet)
    found = breaches(method, facts)
    computable = all(breach.waivable for breach in found)
    return Trial(found, calculate(method, facts) if computable else None)


def standard_choices() -> dict[str, list[tuple[str, str]]]:
    own = Equipment.objects.exclude(use=Equipment.Use.ITEM).filter(part_of=None)
    samples = standards_on(lab_today()).values()
    return {
        "Fictional samples": [(SAMPLE + each.tag, f"{each.tag} {each.name}") for each in samples],
        "The lab's own": [(t, f"{t} {name}") for t, name in own.values_list("asset_tag", "name")],
    }


def _standard(tag: str) -> Standard:
    if tag.startswith(SAMPLE) and (found := standards_on(lab_today()).get(tag[len(SAMPLE) :])):
        return found
    if own := Equipment.objects.filter(asset_tag=tag).first():
        return standard_on(own, lab_today()).standard
    raise Refusal(f"There is no standard with the asset tag “{tag}”.", field="standards")
