"""What to offer at the start of a run. Nothing here is stored until the technician confirms it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import product

from budgets.methods import Method, unsuitable
from budgets.methods.facts import Facts, Used
from budgets.methods.format.alternatives import idle_roles
from budgets.methods.format.setup_schema import Role
from budgets.models import Procedure, Run, Sitting
from budgets.runs.guards import live_runs
from budgets.runs.inputs import Inputs
from budgets.runs.setup import Choice
from equipment.analysis.ranges import NO_KEY, RangeKey
from equipment.analysis.selecting import keys_offered
from equipment.history.validity import Standing
from equipment.models import Equipment
from labcal.units import convertible


@dataclass(frozen=True)
class Candidate:
    """`problem` says why it cannot be used, and `shortfall` what would take a deviation."""

    choice: Choice
    standing: Standing
    problem: str
    shortfall: str

    @property
    def suits(self) -> bool:
        return not (self.problem or self.shortfall)


@dataclass(frozen=True)
class Offer:
    role: Role
    candidates: list[Candidate]
    suggested: list[Choice]

    @property
    def refused(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates if candidate.problem]


def procedures_for(item: Equipment) -> list[Procedure]:
    """The approved procedures that can measure the item, the likeliest first."""
    due = [s.procedure_code for s in item.schedules.order_by("due_on") if s.is_active and s.due_on]
    last = item.runs.values_list("sitting__procedure__code", flat=True).first()
    of_model = item.instrument_model.procedure_code if item.instrument_model else ""
    words = _words(f"{item.kind} {item.name}")

    def rank(procedure: Procedure) -> tuple[object, ...]:
        return (
            procedure.code.casefold() != of_model.casefold(),
            due.index(procedure.code) if procedure.code in due else len(due),
            procedure.code != last,
            procedure.kind.casefold() != item.kind.casefold(),
            -len(words & _words(procedure.kind)),
            procedure.method.purpose != "calibration",
        )

    units = {item.unit, *(row.unit for row in item.all_ranges)}
    fitting = (p for p in Procedure.objects.approved() if _measures(p.method, units))
    return sorted(fitting, key=rank)


def _measures(method: Method, units: set[str]) -> bool:
    """Whether it measures in one of the item's units."""
    own = {row.unit for row in method.datasheet} or {method.unit}
    if all(test.by_function for test in method.tests):
        own |= {test.unit for test in method.tests if test.unit}
    return any(convertible(a, b) for a in units for b in own)


def offers_for(run: Run) -> list[Offer]:
    """For each role, the gear that measures its quantity, and whether it may be used."""
    inputs = Inputs(run)
    gear = Equipment.objects.filter(use__in=[Equipment.Use.STANDARD, Equipment.Use.AUXILIARY])
    gear = gear.exclude(pk=run.equipment_id).exclude(status=Equipment.Status.RETIRED)
    standings = inputs.standings_of(list(gear))
    habits = _last_choices(run)
    # The standards serve every item of the sitting, so they must cover all the points.
    points = {(p.test, p.key): p for each in live_runs(run.sitting) for p in each.chosen_points}
    facts = replace(inputs.setup, points=tuple(points.values()))
    idle = idle_roles(inputs.method, {choice.role for choice in habits})
    offers: list[Offer] = []
    for role in inputs.method.roles:
        candidates = [
            c for standing in standings for c in _candidates(inputs, facts, role, standing)
        ]
        candidates.sort(key=lambda c: (bool(c.problem), bool(c.shortfall)))
        taken = [choice.equipment for offer in offers for choice in offer.suggested]
        suggested = [] if role.name in idle else _suggested(role, candidates, habits, taken)
        offers.append(Offer(role, candidates, suggested))
    return offers


def _candidates(inputs: Inputs, facts: Facts, role: Role, standing: Standing) -> list[Candidate]:
    standard, equipment = standing.standard, standing.equipment
    wanted = {role.unit or inputs.run.sitting.unit}
    if inputs.method.follows_points(role):
        wanted |= {point.unit for point in facts.points if point.unit}
        wanted |= {test.unit for test in inputs.method.tests if test.by_function and test.unit}
    units = {standard.unit, *(member.unit for member in standard.members)}
    units |= {row.unit for row in standard.ranges}
    units |= {point.unit for each in standard.certificates for point in each.points}
    units |= {curve.unit for each in standard.certificates for curve in each.curves}
    units |= {each.unit for each in standard.certificates if each.points}
    chosen = any((use.role, use.equipment) == (role.name, equipment) for use in inputs.uses)
    if not chosen and standard.unit and not any(convertible(a, b) for a in units for b in wanted):
        return []
    # That a thermometer is no bath, and a bath no thermometer, goes without saying.
    is_bath, is_gauge = bool(standard.studies), bool(standard.certificates)
    if not chosen and is_bath != is_gauge and (role.calibrated if is_bath else role.studies):
        return []
    channels = equipment.channels if role.calibrated and role.use != "sum" else []
    candidates = []
    for channel, key in product(channels or [""], _keys(inputs, role, standing)):
        used = Used(role.name, standard, channel, key.function, key.conditions)
        barred = "" if standing.order_is_open else standing.problem
        found = [] if barred else unsuitable(inputs.method, facts, used)
        # A probe for one position need not cover the others.
        fatal = [b for b in found if not b.waivable and role.use != "per_point"]
        problem = barred or next((b.message for b in fatal), "")
        shortfall = next((b.message for b in found), "")
        choice = Choice(role.name, equipment, channel, key.function, key.conditions)
        candidates.append(Candidate(choice, standing, problem, shortfall))
    return candidates


def _keys(inputs: Inputs, role: Role, standing: Standing) -> list[RangeKey]:
    """None named, and each of the standard's functions if the procedure leaves that open."""
    uses = [u for u in inputs.uses if (u.role, u.equipment) == (role.name, standing.equipment)]
    chosen = [RangeKey(use.function, conditions=use.conditions) for use in uses]
    is_open = role.calibrated and role.use != "sum" and not inputs.method.follows_points(role)
    own = keys_offered(standing.standard, role.unit or inputs.run.sitting.unit) if is_open else []
    return list(dict.fromkeys([NO_KEY, *chosen, *(own if len(own) > 1 else [])]))


def _last_choices(run: Run) -> list[Choice]:
    earlier = Sitting.objects.filter(procedure=run.procedure, uses__isnull=False)
    sitting = earlier.exclude(pk=run.sitting_id).order_by("-pk").first()
    uses = sitting.uses.select_related("equipment") if sitting else ()
    return list(map(Choice.of, uses))


def _suggested(
    role: Role, candidates: list[Candidate], habits: list[Choice], taken: list[Equipment]
) -> list[Choice]:
    """What was used last time, or else the suitable standard whose name fits the role best."""
    suitable = [candidate.choice for candidate in candidates if candidate.suits]
    usual = [choice for choice in habits if choice.role == role.name]
    if usual and all(choice in suitable for choice in usual):
        return usual
    # Which function is used is for the technician to say.
    suitable = [choice for choice in suitable if not (choice.function or choice.conditions)]
    if role.optional or not suitable:
        return []
    wanted = _words(role.title)
    channels = Counter(choice.equipment for choice in suitable)

    def rank(choice: Choice) -> tuple[object, ...]:
        each = choice.equipment
        shared_words = wanted & _words(f"{each.name} {each.kind}")
        several = channels[each] if role.use == "per_point" else 0
        return each in taken, bool(each.part_of_id), -several, -len(shared_words)

    best = min(suitable, key=rank)
    probes = [choice for choice in suitable if choice.equipment == best.equipment]
    return probes if role.use == "per_point" else [best]


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w{3,}", text.casefold()))
