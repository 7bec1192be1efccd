"""The specification that a test was judged against, as it is written, and where it comes from."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from budgets.methods.calculation.limits import agreed_limits, agreement_at, decision_at
from budgets.methods.calculation.scope import PointScope, TestScope
from budgets.methods.calculation.verdicts import used_by
from budgets.methods.format.budget_schema import Limit
from budgets.methods.format.names import PER_POINT
from budgets.methods.outcome import CheckOutcome
from equipment.analysis.specification import RELATIVE_TERMS, Tolerance
from labcal.numbers import written
from labcal.rounding import plain
from labcal.sentences import Quantity, Sentence, joined
from labcal.units import unit_symbol

AGREEMENT = "the agreement with the customer"
REGISTER = "the item's entry in the register"
PROCEDURE = "the procedure"
DATASHEET = "the procedure's datasheet"
_TERMS = {"absolute": "tolerance", **{name: name for name in RELATIVE_TERMS}}


def specification_of(places: Sequence[PointScope]) -> Sentence:
    """Each specification that applied at one of the points, named once, after its ranges."""
    stated: dict[Sentence, dict[str, None]] = defaultdict(dict)
    for place in places:
        if specification := _at(place):
            where = ", ".join(filter(None, (place.range_key.range, place.point.conditions)))
            stated[specification][where] = None
    parts = [
        (f"{' and '.join(ranges)}: ", *text) if len(stated) > 1 and all(ranges) else text
        for text, ranges in stated.items()
    ]
    return ("Specification: ", *joined("; ", parts), ".") if parts else ()


def origin_of_bounds(test: TestScope, made: Iterable[CheckOutcome]) -> Sentence:
    names = {check.name for check in made}
    required = [check.require for check in test.test.checks if check.name in names]
    if not required:
        return ()
    places = test.points if "tolerance" in _of_item(test, required) else []
    if tolerances := dict.fromkeys(filter(None, map(_item_tolerance, places))):
        return ("The procedure derives these bounds from ", *joined("; ", tolerances), ".")
    return (f"These bounds are from {_origin(test, required)}.",)


def _at(place: PointScope) -> Sentence:
    if not decision_at(place):
        return ()
    if agreement := agreement_at(place):
        unit = agreement.unit
        limits = _terms(agreement.tolerance, unit) or _ends(agreement.lower, agreement.upper, unit)
        return (*limits, f", from {AGREEMENT}")
    limit = place.formulas.first(place.test.limits)
    if limit and limit.specification:
        return _as_written(place)
    return _stated(place.parent, place, limit) if limit else ()


def _as_written(place: PointScope) -> Sentence:
    if place.point.limits:
        return (f"{place.point.limits}, from {DATASHEET}",)
    if not place.range or not place.range.specification:
        return ()
    revision = place.run_values.facts.item.model_revision
    source = f"the data of the model {revision}" if revision else REGISTER
    period = f" ({place.range.period})" if place.range.period else ""
    return (f"{place.range.specification}{period}, from {source}",)


def _stated(test: TestScope, place: PointScope, limit: Limit) -> Sentence:
    keys = (*_TERMS.values(), "lower", "upper")
    formulas = {key: formula for key in keys if (formula := getattr(limit, key))}
    if "tolerance" in _of_item(test, formulas.values()) and (tolerance := _item_tolerance(place)):
        as_it_is = [formula.strip() for formula in formulas.values()] == ["item.tolerance"]
        return tolerance if as_it_is else ("limits that the procedure derives from ", *tolerance)
    origin = f", from {_origin(test, formulas.values())}"
    if any(kind in PER_POINT for kind, _ in _read(test, formulas.values())):
        return (f"the limits shown{origin}",)  # They vary from point to point.
    sizes = {key: plain(place.formulas.number(formula), 12) for key, formula in formulas.items()}
    terms = Tolerance(**{term: sizes.get(key, "") for term, key in _TERMS.items()})
    ends = _ends(sizes.get("lower", ""), sizes.get("upper", ""), test.result_unit)
    return (*(_terms(terms, test.result_unit) or ends), origin)


def _item_tolerance(place: PointScope) -> Sentence:
    item, agreement = place.run_values.facts.item, agreed_limits(place.run_values, place.item_unit)
    if agreement and agreement.tolerance:
        return (*_terms(agreement.tolerance, agreement.unit), f", from {AGREEMENT}")
    if place.has_listed_range:
        return _as_written(place)
    return (*_terms(item.tolerance, item.unit), f", from {REGISTER}") if item.tolerance else ()


def _of_item(test: TestScope, formulas: Iterable[str]) -> set[str]:
    return {name for kind, name in _read(test, formulas) if kind == "item"}


def _origin(test: TestScope, formulas: Iterable[str]) -> str:
    kinds = {kind for kind, _ in _read(test, formulas)}
    sources = {
        "the item's data in the register": kinds & {"item", "property"},
        "what was entered for this run": kinds & {"entry"},
    }
    data = " and ".join(words for words, found in sources.items() if found)
    return f"{PROCEDURE}, with {data}" if data else PROCEDURE


def _read(test: TestScope, formulas: Iterable[str]) -> Iterator[tuple[str, str]]:
    for formula in formulas:
        yield from ((each.kind, each.name) for each in used_by(test.run.method, test.test, formula))


def _terms(tolerance: Tolerance, unit: str) -> Sentence:
    terms = [_term(name, written(size), unit) for name, size in tolerance.terms.items()]
    if len(terms) > 1:
        return ("±(", *joined(" + ", terms), ")")
    return ("±", *terms[0]) if terms else ()


def _term(name: str, size: str, unit: str) -> Sentence:
    if name == "absolute":
        return (Quantity(size, unit_symbol(unit)),)
    sign, space, basis = RELATIVE_TERMS[name].words.partition(" ")
    return (Quantity(size, "digit" if (size, sign) == ("1", "digits") else sign), space + basis)


def _ends(lower: str, upper: str, unit: str) -> Sentence:
    low, high = (Quantity(text and written(text), unit_symbol(unit)) for text in (lower, upper))
    if lower and upper:
        return (low, " to ", high)
    return ("at least ", low) if lower else ("at most ", high)
