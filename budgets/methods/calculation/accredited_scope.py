"""Which line of the lab's scope of accreditation covers a result, and the floor that it sets."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from budgets.methods.calculation.cmc import cmc_at
from budgets.methods.calculation.point import MeasuredPoint
from budgets.methods.outcome import AccreditedLine, ScopeMatch
from equipment.analysis.range_keys import (
    ConditionBand,
    RangeKey,
    conditions_hold,
    conditions_in,
    function_identity,
)
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import written


def band_of(line: AccreditedLine) -> ConditionBand:
    match conditions_in(line.range):
        case [ConditionBand() as band] if band.start.is_finite() and band.end.is_finite():
            return band
    raise Refusal(
        "Give both ends with a known unit, like “> 1 V to 10 V”, or one value.", field="range"
    )


def functions_of(line: AccreditedLine) -> frozenset[str]:
    return frozenset(function_identity(name) for name in line.function.split(";") if name.strip())


def match_at(place: MeasuredPoint) -> ScopeMatch | None:
    """With the CMC in the unit of the result. None if the run is judged by no scope."""
    lines = place.run_values.facts.accredited_scope
    if lines is None:
        return None
    if not place.test.budget:
        return ScopeMatch(why_outside="No uncertainty was evaluated.")
    try:
        line, cmc = covering(lines, place.nominal, place.unit, place.range_key)
        if not (place.relative_to or units.convertible(place.unit, place.result_unit)):
            raise Refusal("The result is of another quantity than its point.")
        if place.relative_to not in ("", "span"):
            # Or a CMC of 1 % would state 0.94 % for a wrench that delivers 6 % too much.
            cmc = _cmc(line, place.basis, place.unit)
    except Refusal as refusal:
        return ScopeMatch(why_outside=refusal.message)
    return ScopeMatch(line, float(f"{abs(place.in_result_unit(cmc)):.12g}"))


def covering(
    lines: Sequence[AccreditedLine], value: Decimal, unit: str, key: RangeKey
) -> tuple[AccreditedLine, Decimal]:
    """The line with its CMC in `unit`; of several, the largest. A refusal says why none covers."""
    point = units.with_unit(written(value), unit)
    own = _of_function(lines, unit, key.function)
    if not (in_range := [line for line in own if band_of(line).covers(value, unit)]):
        raise Refusal(f"{point} is in none of its ranges: {_listed(each.range for each in own)}.")
    fitting = [line for line in in_range if conditions_hold(line.conditions, key.conditions)]
    if not fitting:
        raise Refusal(
            f"It covers {point} only for: {_listed(each.conditions for each in in_range)}. "
            f"The point states {key.conditions or 'no conditions'}."
        )
    line, cmc = max(((each, _cmc(each, value, unit)) for each in fitting), key=lambda pair: pair[1])
    if cmc <= 0:
        raise Refusal(f"Its CMC, {line.cmc}, gives no uncertainty at {point}.")
    return line, cmc


def _of_function(lines: Sequence[AccreditedLine], unit: str, function: str) -> list[AccreditedLine]:
    alike = [line for line in lines if _is_of_kind(line, unit, named=bool(function))]
    if not alike:
        raise Refusal(f"It has no quantity in {units.unit_symbol(unit) or 'pure numbers'}.")
    names = _listed(line.function for line in alike)
    if not function:
        if len({functions_of(line) for line in alike}) > 1:
            raise Refusal(f"The point names no function, so it is unclear which applies: {names}.")
        return alike
    if own := [line for line in alike if function_identity(function) in functions_of(line)]:
        return own
    raise Refusal(f"It does not name “{function}”. In this unit it has: {names}.")


def _is_of_kind(line: AccreditedLine, unit: str, *, named: bool) -> bool:
    own = band_of(line).unit
    if named or units.parse_unit(own).dimensions:
        return units.convertible(unit, own)
    # Humidity, angles and plain ratios convert to each other: only the unit tells them apart.
    return units.unit_symbol(unit) == units.unit_symbol(own)


def _cmc(line: AccreditedLine, value: Decimal, unit: str) -> Decimal:
    own = band_of(line).unit
    cmc = cmc_at(line.cmc, units.convert(value, unit, own), own)
    return units.convert_difference(cmc, own, unit)


def _listed(names: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(names))
