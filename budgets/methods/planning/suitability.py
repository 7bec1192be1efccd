"""Whether the standards of a run meet the requirements of their roles."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from budgets.methods.calculation.limits import decision_at
from budgets.methods.calculation.references import Reference
from budgets.methods.calculation.run_values import RunValues
from budgets.methods.calculation.scope import PointScope, RunScope
from budgets.methods.facts import Facts, Used
from budgets.methods.format.schema import Method
from budgets.methods.format.setup_schema import Role
from budgets.methods.format.values import Missing
from budgets.methods.planning.breach import Breach, amount, breach_of, key_of
from equipment.analysis.curve_standard import CurveStandard
from equipment.analysis.interpolation import same_name
from equipment.analysis.standard import correction_at, largest_uncertainty
from equipment.analysis.weights import pieces_of
from labcal import units
from labcal.errors import Refusal

NOISE = 1 + 1e-9


def unsuitable(method: Method, facts: Facts, candidate: Used) -> list[Breach]:
    """Why a standard does not suit its role in this run; empty if it does.

    One weight of several cannot make up every load, so only the weight itself is judged.
    """
    role = next((role for role in method.roles if role.name == candidate.role), None)
    if role is None:
        raise Refusal(f"The procedure has no role “{candidate.role}”.", field="role")
    rivals = {each.name for each in method.roles if role.name in (each.name, each.instead_of)}
    others = (used for used in facts.standards if used.role not in rivals)
    run = RunScope(RunValues(method, replace(facts, standards=(*others, candidate))))
    found = list(_of_standard(run, role, candidate))
    if role.use != "sum" and all(breach.waivable for breach in found):
        found += _at_points(run, role)
    return found


def standard_breaches(run: RunScope) -> Iterator[Breach]:
    for role in run.method.roles:
        chosen = run.facts.in_role(role.name)
        if chosen and role.name in run.run_values.idle:
            yield Breach(key_of("role", role.name), "standards", _unused(run, role))
            continue
        if not chosen and not role.optional:
            key, names = key_of("role", role.name), {"title": role.title}
            yield breach_of("no_standard", key, "standards", names, not _is_read(run, role))
        found = [breach for used in chosen for breach in _of_standard(run, role, used)]
        yield from found
        if chosen and all(breach.waivable for breach in found):
            yield from _at_points(run, role)


def _unused(run: RunScope, role: Role) -> str:
    roles = run.method.roles
    if partner := next((each for each in roles if each.name == role.goes_with), None):
        return f"“{role.title}” is used only with “{partner.title}”."
    titles = (f"“{each.title}”" for each in roles if role.name in (each.name, each.instead_of))
    return f"Choose a standard for only one of {' and '.join(titles)}."


def _is_read(run: RunScope, role: Role) -> bool:
    return any(each.role == role.name for test in run.method.tests for each in test.standards)


def _of_standard(run: RunScope, role: Role, used: Used) -> Iterator[Breach]:
    standard, unit, day = used.standard, run.run_values.unit_of(role.unit), run.facts.day
    key = key_of("role", role.name, used.name)
    for name in role.studies:
        if not any(same_name(study.name, name) for study in standard.studies):
            message = f"{used.name} has no study of its {name}."
            yield Breach(key_of(key, name), "standards", message)
    # A role without one unit is judged at its points alone.
    if not role.calibrated or run.method.follows_points(role):
        return
    asked: dict[str, Any] = {"unit": unit, "day": day, "channel": used.channel, "key": used.key}
    sensor = CurveStandard(standard=standard, signal_unit=role.signal_unit, **asked)
    try:
        U = (
            sensor.largest_uncertainty()
            if role.signal_unit
            else largest_uncertainty(standard, **asked)
        )
        if role.use == "sum":
            pieces_of(standard, unit=unit, day=day)
    except Refusal as refusal:
        yield Breach(key, "standards", refusal.message)
        return
    if not _is_read(run, role):
        yield from _too_uncertain(run, role, key, {"where": "", "standard": used.name}, U)
    for name, formula in (("from", role.covers_from), ("to", role.covers_to)):
        if (end := run.formulas.if_known(formula)) is not None:
            try:
                indicating = sensor.indicating(float(end)) if role.signal_unit else standard
                correction_at(indicating, float(end), **asked)
            except Refusal as refusal:
                names = {"standard": standard.tag, "reason": refusal.message}
                number = standard.certificate_on(day).number if standard.history(day) else ""
                values = {"end": amount(end, unit), "certificate": number}
                yield breach_of("range", key_of(key, name), "standards", names, **values)


def _too_uncertain(
    run: RunScope, role: Role, key: str, names: dict[str, str], U: float, **values: str
) -> Iterator[Breach]:
    unit, names = run.run_values.unit_of(role.unit), names | {"title": role.title}
    for kind, formula, slack in ("max_U", role.max_U, NOISE), ("U_below", role.U_below, 1 / NOISE):
        if (bound := run.formulas.if_known(formula)) is not None and float(bound) * slack < U:
            values |= {"U": amount(U, unit, 3), "bound": amount(bound, unit)}
            yield breach_of(kind, key_of(key, "max_U"), "standards", names, **values)
            return


def _at_points(run: RunScope, role: Role) -> list[Breach]:
    """The first breach of each kind and standard: a weak reference is weak at many points."""
    found: dict[str, Breach] = {}
    for test in run.tests.values():
        if any(lookup.role == role.name for lookup in test.test.standards):
            for place in test.points:
                for breach in _at_point(place, role):
                    found.setdefault(breach.key, breach)
    return list(found.values())


def _at_point(place: PointScope, role: Role) -> Iterator[Breach]:
    key = key_of("role", role.name, place.test.name)
    try:
        reference = place.reference_ahead(role.name)
        rows = place.test.budget.inputs if place.test.budget else ()
        sources = [row.source.partition(".") for row in rows]
        for name in (name for owner, _, name in sources if owner == role.name):
            reference.figure("correction" if name == "certificate" else name)
        if role.calibrated:
            yield from _strength(place, reference, key)
    except Missing:
        return
    except Refusal as refusal:
        yield Breach(key, "standards", f"{place.where}: {refusal.message}")


def _strength(place: PointScope, reference: Reference, key: str) -> Iterator[Breach]:
    role, unit, U = reference.role, reference.unit, reference.correction.U
    name = " + ".join(reference.names)
    key, names = key_of(key, name), {"where": f"{place.where}: ", "standard": name}
    values = {"point": key_of(place.set, place.point.key, place.channel)}
    yield from _too_uncertain(place.run, role, key, names, U, **values)
    least = place.run.formulas.if_known(role.min_ratio)
    tolerance = _tolerance(place, unit)
    if least is not None and tolerance is not None and tolerance * NOISE < float(least) * U:
        values |= {"U": amount(U, unit, 3), "tolerance": amount(tolerance, unit, 3)}
        values["least"] = amount(least, "")
        yield breach_of("ratio", key_of(key, "ratio"), "standards", names, **values)


def _tolerance(place: PointScope, unit: str) -> float | None:
    """Half the span of two-sided limits, in the standard's unit."""
    with suppress(Refusal):
        rule = decision_at(place)
        if rule and rule.lower is not None and rule.upper is not None:
            half = (rule.upper - rule.lower) / 2
            if place.relative_to:
                return units.convert_difference(
                    half / abs(float(place.to_result)), place.unit, unit
                )
            return units.convert_difference(half, place.result_unit, unit)
    return None
