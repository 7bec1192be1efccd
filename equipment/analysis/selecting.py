"""Which of a standard's points answer a question: one channel, function, range and conditions.

What the question leaves open is settled only where there is one answer. Otherwise it is refused,
and the refusal's `field` is what must be given.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from equipment.analysis.history import Certificate, Point, Standard
from equipment.analysis.interpolation import NotCovered, amount, same_name
from equipment.analysis.point_keys import (
    PointKey,
    keys_of,
    same_conditions,
    same_function,
    same_range,
)
from equipment.analysis.range_keys import (
    conditions_hold,
    conditions_in,
    example_of,
    function_identity,
    names_a_frequency,
)
from equipment.analysis.ranges import Range, RangeKey, UnclearRange
from equipment.analysis.selection import (
    ASK_A_MANAGER,
    Selection,
    in_a_list,
    placed,
    range_size,
    row_at,
)
from labcal import units


def select(
    standard: Standard,
    history: Sequence[Certificate],
    value: float,
    unit: str,
    channel: str,
    asked: RangeKey,
) -> Selection:
    """The key that a question is about, among the certificates of `history` (oldest first)."""
    wanted = PointKey(unit=unit, channel=channel)
    found = [
        _Found(key, certificate, point)
        for certificate in history
        for point in certificate.points
        if wanted.may_share_function(key := placed(standard, point, certificate))
    ]
    listed = functions_listed(standard, unit)
    named = _distinct([*listed, *(each.key.range_key.function for each in found)])
    is_only = len(listed) == len(named) == 1
    wanted = _with_function(standard, wanted, found, named, asked.function, is_only=is_only)
    function = wanted.range_key.function
    is_only = is_only and same_function(function, named[0])
    found = [f for f in found if is_only or same_function(f.key.range_key.function, function)]
    names = {each.key.channel.strip().casefold() for each in found} - {""}
    wanted = replace(wanted, channel=channel or _channel(standard, found))
    found = [each for each in found if wanted.may_share_function(each.key)]
    wanted = replace(wanted, conditions=_conditions(standard, found, asked.conditions, function))
    found = [each for each in found if same_conditions(each.key.conditions, wanted.conditions)]
    conditions = asked.conditions or wanted.conditions
    row = row_at(standard, value, unit, RangeKey(function, asked.range, conditions))
    name = _range(standard, found, value, unit, asked.range, row)
    if name and not (row and row.is_called(name)):
        row = row_at(standard, value, unit, RangeKey(function, name, conditions))
    return Selection(
        standard=standard,
        value=value,
        key=replace(wanted, range=name),
        conditions=asked.conditions,
        row=row,
        is_only_function=is_only,
        is_only_channel=bool(channel)
        or len(names) <= 1
        or (not wanted.channel and _unsettled(found)),
    )


def keys_offered(standard: Standard, unit: str | None = None) -> list[RangeKey]:
    """Each function under each of its conditions, for someone to choose from."""
    if standard.used_by == "specification":
        found = [
            (r.unit, RangeKey(r.function, "", example_of(r.conditions))) for r in standard.ranges
        ]
    else:
        keys = (key for certificate in standard.certificates for key in keys_of(certificate))
        found = [(key.unit, replace(key.range_key, range="")) for key in keys]
    fitting = (key for own, key in found if key and (unit is None or units.convertible(own, unit)))
    return list({key.identity: key for key in fitting}.values())


def functions_listed(standard: Standard, unit: str) -> list[str]:
    """Those of the register's ranges that measure in such a unit."""
    return _distinct(row.function for row in standard.ranges if units.convertible(row.unit, unit))


@dataclass(frozen=True)
class _Found:
    key: PointKey
    certificate: Certificate
    point: Point


def _newest(found: Sequence[_Found]) -> list[_Found]:
    return [each for each in found if each.certificate is found[-1].certificate]


def _with_function(
    standard: Standard,
    wanted: PointKey,
    found: Sequence[_Found],
    named: Sequence[str],
    asked: str,
    *,
    is_only: bool,
) -> PointKey:
    if not named:
        return wanted  # An instrument that names no function in this unit has only the one.
    if not asked and len(named) > 1:
        advice = f" Some of these are only the names of tests. {ASK_A_MANAGER}"
        raise UnclearRange(
            f"Say which function of {standard.tag} is meant: {in_a_list(named)}."
            + (advice if any(each.key.test for each in found) else ""),
            field="function",
        )
    if not asked and found and not is_only:
        return replace(wanted, function=found[-1].key.function, test=found[-1].key.test)
    asked = asked or named[0]
    for names in (
        ((f, f.point.function) for f in found[::-1]),
        ((f, f.point.test) for f in found[::-1]),
    ):
        if match := next((f.key for f, name in names if name and same_function(name, asked)), None):
            return replace(wanted, function=match.function, test=match.test)
    return replace(wanted, function=asked)


def _channel(standard: Standard, found: Sequence[_Found]) -> str:
    """A standard with one channel need not name it."""
    present = {each.key.channel for each in _newest(found)}
    if len(present) != 1 or "" in present or len(standard.channels) > 1:
        return ""
    (name,) = present
    last = {each.key.channel.strip().casefold(): each for each in found if each.key.channel}
    valid = [each.key.channel for each in last.values() if not each.certificate.lapse]
    if registered := [each for each in valid if any(same_name(each, c) for c in standard.channels)]:
        return registered[0]
    if len(valid) > 1:
        message = f"Say which channel of {standard.tag} is used: {in_a_list(valid)}."
        raise UnclearRange(message, field="channel")
    return name


def _unsettled(found: Sequence[_Found]) -> bool:
    """The newest certificate has only named channels, and reading it will ask for one."""
    return all(each.key.channel for each in _newest(found))


def _conditions(standard: Standard, found: Sequence[_Found], asked: str, function: str) -> str:
    """As the certificates state them. Nothing is interpolated between two frequencies."""
    stated = list(
        {RangeKey(conditions=f.key.conditions).identity: f.key.conditions for f in found}.values()
    )
    if not asked:
        if len(stated) > 1 and "" not in stated:
            subject = " ".join(filter(None, (standard.tag, function and f"({function})")))
            message = f"Give the conditions for {subject}: {in_a_list(stated)}."
            raise UnclearRange(message, field="conditions")
        return stated[0] if len(stated) == 1 else ""
    holding = [
        each
        for each in stated
        if each and (same_conditions(each, asked) or conditions_hold(each, asked))
    ]
    if holding:
        return max(
            holding, key=lambda each: (same_conditions(each, asked), len(conditions_in(each)))
        )
    # Points that state no conditions hold under any, but say nothing of a frequency.
    return "" if stated == [""] and not names_a_frequency(asked) else asked


def _range(
    standard: Standard,
    found: Sequence[_Found],
    value: float,
    unit: str,
    asked: str,
    row: Range | None,
) -> str:
    """The one asked for, or else the smallest that holds the value, as an instrument would pick."""
    if not any(each.key.range for each in _newest(found)):
        return asked if any(each.key.range for each in found) or not found else ""
    if asked:
        return asked
    readings: dict[str, list[float]] = {}
    for each in (each for each in found if each.key.range):
        name = next((n for n in readings if same_range(n, each.key.range)), each.key.range)
        reading = units.convert(float(each.point.reading), each.key.unit, unit)
        readings.setdefault(name, []).append(reading)
    if row and (called := [name for name in readings if row.is_called(name)]):
        return called[0]
    if row and row.name and any(r.is_called(name) for r in standard.ranges for name in readings):
        return row.name
    sizes = {name: size for name in readings if (size := range_size(name, unit))}
    holding = [
        name
        for name, at in readings.items()
        if min(at) <= value <= max(at) or abs(value) <= sizes.get(name, -1) or len(readings) == 1
    ]
    point = f"{amount(value, unit)} for {standard.tag}"
    if not holding:
        raise NotCovered(f"No range covers {point}. There is: {in_a_list(readings)}.")
    if len(holding) > 1 and not all(name in sizes for name in holding):
        message = f"Several ranges cover {point}. Name one: {in_a_list(holding)}."
        raise UnclearRange(message, field="range")
    return min(holding, key=lambda name: sizes.get(name, 0))


def _distinct(functions: Iterable[str]) -> list[str]:
    return list({function_identity(name): name for name in functions if name}.values())
