"""Tolerances and decision rules agreed with customers (ISO/IEC 17025 clause 7.1.3)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from django.db.models import Q

from budgets.engine.rules import RULE_TITLES, DecisionRule, RuleName
from budgets.methods import facts
from budgets.methods.planning.breach import amount
from budgets.models import Agreement, Procedure
from equipment.analysis.specification import FIELDS, Tolerance
from equipment.models import Equipment
from labcal import units
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.files import NamedFile, store_file
from labcal.lab.clock import lab_today, require_past
from labcal.models import User
from labcal.roles import Permission
from labcal.service import required_text, service

NO_STATEMENT = "No statement of conformity"


@dataclass(frozen=True)
class Agreed:
    """What goes into a run's facts, the records it comes from, and a sentence on them."""

    agreement: facts.Agreement
    records: tuple[Agreement, ...]
    sentence: str


@service(Permission.APPROVE)
def record_agreement(
    actor: User, fields: Mapping[str, object], file: NamedFile | None = None
) -> Agreement:
    """`file` is the customer's confirmation."""
    agreement = Agreement(recorded_by=actor, **fields)
    if item := agreement.equipment:
        item.refresh_from_db()
        if agreement.customer not in (None, item.owner):
            raise Refusal(f"{item} does not belong to {agreement.customer}.", field="equipment")
        agreement.customer = item.owner
    elif not agreement.customer:
        raise Refusal("Choose a customer or an item.", field="customer")
    trail.validate(agreement)
    require_past(agreement.agreed_on, "agreed_on", "The day of the agreement")
    if agreement.code and not Procedure.objects.filter(code=agreement.code).exists():
        raise Refusal(f"There is no procedure {agreement.code}.", field="code")
    _check_limits(agreement)
    _check_rule(agreement)
    agreement.file = store_file(actor, *file) if file else None
    return trail.create(actor, "agreement.recorded", agreement)


@service(Permission.APPROVE)
def end_agreement(actor: User, agreement: Agreement, reason: str) -> Agreement:
    agreement.refresh_from_db()
    if agreement.ended_on:
        raise Conflict(f"This agreement ended on {agreement.ended_on}.")
    ended = {"ended_on": lab_today()}
    return trail.change(actor, "agreement.ended", agreement, ended, reason=required_text(reason))


def agreement_for(
    procedure: Procedure, item: Equipment, day: dt.date, read_at: dt.datetime | None = None
) -> Agreed | None:
    """What holds for a measurement on that day, whose readings had been entered by `read_at`.

    Limits and rule each come from the most particular agreement that sets them: the item's
    before its owner's, one for this procedure before one for all, and the newer of two.
    """
    found = Agreement.objects.filter(
        Q(equipment=item) | Q(equipment=None),
        Q(ended_on=None) | Q(ended_on__gte=day),
        customer=item.owner_id,
        code__in=("", procedure.code),
        agreed_on__lte=day,
    )
    held = [each for each in found if each.ended_on != day or _ended_after(each, read_at)]
    ranked = sorted(held, key=lambda each: (each.equipment_id is None, not each.code))
    if ranked and not ranked[0].states_conformity:
        return _agreed(facts.Agreement(states_conformity=False), {ranked[0]: [NO_STATEMENT]})
    agreement, used = facts.Agreement(), defaultdict[Agreement, list[str]](list)
    if limits := next((each for each in ranked if _limits_fit(each, procedure, item)), None):
        agreement = _limits(limits)
        used[limits] += _limit_words(limits)
    if ruling := next((each for each in ranked if each.rule), None):
        agreement = replace(
            agreement, rule=_rule(ruling), r=ruling.r, min_probability=ruling.min_probability
        )
        used[ruling] += _rule_words(ruling)
    return _agreed(agreement, used) if used else None


def _ended_after(agreement: Agreement, moment: dt.datetime | None) -> bool:
    ending = trail.events_of(agreement).filter(action="agreement.ended")
    return moment is not None and ending.filter(time__gt=moment).exists()


def terms_in_words(agreement: Agreement) -> str:
    return "; ".join(_limit_words(agreement) + _rule_words(agreement)) or NO_STATEMENT


def _limit_words(agreement: Agreement) -> list[str]:
    if tolerance := Tolerance.of(agreement):
        # Stored results hold a hash of these words, so they must not change.
        return [tolerance.text(agreement.unit, verbatim=True)]
    bounds = (("at least", agreement.lower), ("at most", agreement.upper))
    return [f"{words} {amount(bound, agreement.unit)}" for words, bound in bounds if bound]


def _rule_words(agreement: Agreement) -> list[str]:
    words = [RULE_TITLES[rule]] if (rule := _rule(agreement)) else []
    words += [f"w = {agreement.r} U"] if agreement.r else []
    return words + ([f"at least {agreement.min_probability}"] if agreement.min_probability else [])


def _agreed(agreement: facts.Agreement, used: Mapping[Agreement, list[str]]) -> Agreed:
    sentences = (
        f"Agreed with the customer on {record.agreed_on} ({record.evidence}): {'; '.join(words)}."
        for record, words in used.items()
    )
    return Agreed(agreement, tuple(used), " ".join(sentences))


def _rule(agreement: Agreement) -> RuleName | None:
    return next((rule for rule in RULE_TITLES if rule == agreement.rule), None)


def _limits(agreement: Agreement) -> facts.Agreement:
    tolerance = Tolerance.of(agreement)
    return facts.Agreement(
        unit=agreement.unit, tolerance=tolerance, lower=agreement.lower, upper=agreement.upper
    )


def _has_limits(agreement: Agreement) -> bool:
    return bool(Tolerance.of(agreement) or agreement.lower or agreement.upper)


def _limits_fit(agreement: Agreement, procedure: Procedure, item: Equipment) -> bool:
    """A customer's ±0.5 °C says nothing about their balances."""
    method = procedure.method
    return _has_limits(agreement) and any(
        test.limits and units.convertible(agreement.unit or item.unit, unit or method.unit)
        for test in method.tests
        for unit in (test.unit, test.result_unit)
    )


def _check_limits(agreement: Agreement) -> None:
    terms = Tolerance.of(agreement).terms
    for name, size in terms.items():
        if Decimal(size) <= 0:
            raise Refusal("A tolerance is above zero.", field=FIELDS[name])
    if terms and (agreement.lower or agreement.upper):
        raise Refusal("Give either a tolerance (±) or a lower or upper limit.", field="lower")
    if agreement.lower and agreement.upper and Decimal(agreement.lower) >= Decimal(agreement.upper):
        raise Refusal("The lower limit must be below the upper one.", field="lower")
    if agreement.tolerance or agreement.lower or agreement.upper:
        agreement.unit = agreement.unit or (agreement.equipment.unit if agreement.equipment else "")
        if not agreement.unit:
            raise Refusal("Give the unit of the limits.", field="unit")
    units.parse_unit(agreement.unit)


def _check_rule(agreement: Agreement) -> None:
    sets_something = bool(_has_limits(agreement) or agreement.rule)
    if agreement.states_conformity != sets_something:
        raise Refusal(
            "Give limits or a rule, or else agree that no conformity is stated; not both.",
            field="states_conformity",
        )
    r, least = float(agreement.r or 1), float(agreement.min_probability or 0.95)
    if rule := _rule(agreement):
        DecisionRule(rule, upper=1.0, r=r, min_probability=least)
    elif agreement.r or agreement.min_probability:
        raise Refusal("Choose the rule that this setting belongs to.", field="rule")
