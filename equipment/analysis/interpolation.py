"""Reading one certificate at any value of one channel."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import fmean

from equipment.analysis.history import Certificate, Point, Standard
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import compact

# Two points this many times apart, in size and in U, were not measured on one range.
DECADES_APART = 100
UNLIKE_U = 10


class NotCovered(Refusal):
    """The certificate or study says nothing about this value or channel."""


@dataclass(frozen=True, kw_only=True)
class Figures:
    """A certificate's figures at one reading, in the unit that was asked for."""

    reading: float
    as_found: float
    as_left: float
    U: float
    k: float
    dof: float | None
    where: str

    @property
    def u(self) -> float:
        return self.U / self.k

    @property
    def adjustment(self) -> float:
        return self.as_left - self.as_found


def amount(value: float, unit: str, *, signed: bool = False, digits: int = 8) -> str:
    """A figure with its unit, for a sentence."""
    return units.with_unit(compact(round(value, 13), digits, signed=signed), unit)


def same(a: float, b: float) -> bool:
    """Equal but for the binary noise of a unit conversion."""
    return math.isclose(a, b, rel_tol=1e-11, abs_tol=1e-12)


def same_name(a: str, b: str) -> bool:
    return a.strip().casefold() == b.strip().casefold()


def margin_of(standard: Standard, unit: str) -> float:
    """The standard's margin in that unit; none for a channel that measures something else."""
    if not standard.margin or not units.convertible(standard.unit, unit):
        return 0.0
    return units.convert_difference(float(standard.margin), standard.unit, unit)


def neighbours(positions: Sequence[float], value: float, margin: float) -> tuple[int, ...]:
    """Indices of the ascending positions that speak for a value: two, one, or none if too far."""
    for index, position in enumerate(positions):
        if same(position, value):
            return (index,)
    above = bisect_left(positions, value)
    if 0 < above < len(positions):
        return (above - 1, above)
    end = min(above, len(positions) - 1)
    reach = positions[end] + math.copysign(margin, value - positions[end])
    return (end,) if abs(value - positions[end]) <= margin or same(value, reach) else ()


def coverage_sentence(positions: Sequence[float], unit: str, margin: float) -> str:
    low, high = amount(positions[0], unit), amount(positions[-1], unit)
    span = f"{low} only" if len(positions) == 1 else f"{low} to {high}"
    return (
        f"{span}, with a margin of {amount(margin, unit)}" if margin else f"{span}, with no margin"
    )


def figures_at(
    standard: Standard, certificate: Certificate, value: float, unit: str, channel: str
) -> Figures:
    """Linear between the channel's points, with the larger U of the two neighbours.

    Within the margin beyond an end, the end point's figures hold: a slope taken from two
    neighbouring points says too little about what lies outside them.
    """
    if not math.isfinite(value):
        raise Refusal(f"{standard.tag} has no correction at a value that is not finite.")
    table = channel_table(standard, certificate, unit, channel)
    readings = [row.reading for row in table]
    margin = margin_of(standard, unit)
    match [table[index] for index in neighbours(readings, value, margin)]:
        case [row] if same(row.reading, value):
            return row
        case [row]:
            return replace(row, reading=value, where=f"{row.where}, the nearest within the margin")
        case [low, high]:
            if not any(p.range for p in certificate.points) and _far_apart(low, high, value, unit):
                raise NotCovered(
                    f"{amount(value, unit)} is not covered for {standard.tag}: the nearest points "
                    f"of certificate {certificate.number}, {amount(low.reading, unit)} and "
                    f"{amount(high.reading, unit)}, are decades apart and name no common range."
                )
            return _between(low, high, value, unit)
    raise NotCovered(
        f"{amount(value, unit)} is out of range for {standard.tag}: certificate "
        f"{certificate.number} covers {coverage_sentence(readings, unit, margin)}."
    )


def channel_table(
    standard: Standard, certificate: Certificate, unit: str, channel: str
) -> list[Figures]:
    """The channel's points in that unit, ascending, with repeated readings averaged."""
    points = _of_channel(standard, certificate, _in_dimension(standard, certificate, unit), channel)
    rows = sorted(
        (converted(point, certificate, unit) for point in points), key=lambda row: row.reading
    )
    return [_merged(list(group), unit) for _, group in groupby(rows, lambda row: row.reading)]


def converted(point: Point, certificate: Certificate, unit: str) -> Figures:
    """One point in another unit. Only the reading takes the offset of a temperature scale."""
    own = point.unit or certificate.unit
    reading = units.convert(float(point.reading), own, unit)
    scale = units.convert_difference(1.0, own, unit)
    return Figures(
        reading=reading,
        as_found=scale * float(point.correction if point.as_found is None else point.as_found),
        as_left=scale * float(point.correction),
        U=scale * float(point.U),
        k=float(point.k),
        dof=None if point.dof is None else float(point.dof),
        where=f"at its point {amount(reading, unit)}",
    )


def _in_dimension(standard: Standard, certificate: Certificate, unit: str) -> list[Point]:
    if certificate.curves and not certificate.points:
        raise NotCovered(
            f"Certificate {certificate.number} of {standard.tag} gives a curve and no corrections, "
            f"so it is read in {units.unit_symbol(certificate.curves[0].signal_unit)}."
        )
    if not certificate.points:
        raise NotCovered(f"Certificate {certificate.number} of {standard.tag} has no points.")
    own_units = {point.unit or certificate.unit for point in certificate.points}
    usable = {own for own in own_units if units.convertible(own, unit)}
    if not usable:
        raise NotCovered(
            f"Certificate {certificate.number} of {standard.tag} is in "
            f"{', '.join(sorted(map(units.unit_symbol, own_units)))}, "
            f"which cannot be converted to {units.unit_symbol(unit) or 'a plain number'}."
        )
    return [point for point in certificate.points if (point.unit or certificate.unit) in usable]


def _of_channel(
    standard: Standard, certificate: Certificate, points: list[Point], channel: str
) -> list[Point]:
    if chosen := [point for point in points if same_name(point.channel, channel)]:
        return chosen
    present = sorted({point.channel for point in points})
    # A standard with one channel need not name it, on the certificate or in the run.
    if len(present) == 1 and not channel and len(standard.channels) <= 1:
        return points
    if present == [""] and [name.casefold() for name in standard.channels] == [channel.casefold()]:
        return points
    covered = ", ".join(name or "an unnamed channel" for name in present)
    if not channel:
        raise NotCovered(
            f"Say which channel of {standard.tag} is used: "
            f"certificate {certificate.number} covers {covered}."
        )
    raise NotCovered(
        f"Certificate {certificate.number} of {standard.tag} has no points for channel "
        f"{channel}: it covers {covered}."
    )


def _far_apart(low: Figures, high: Figures, value: float, unit: str) -> bool:
    """Then neither a line between them nor the larger U says anything of the value."""
    if units.convertible(unit, "K"):
        return False  # 0.01 °C and 100 °C are not decades apart.
    small, large = sorted((low, high), key=lambda row: abs(row.reading))
    if abs(small.reading) <= abs(small.as_left) + UNLIKE_U * small.U:
        # Zero is a point of every range, so here it is the value that must be far below.
        far_below = abs(value) * DECADES_APART < abs(large.reading)
        return far_below and large.U > DECADES_APART * small.U > 0
    return abs(large.reading) >= DECADES_APART * abs(small.reading) and large.U > UNLIKE_U * small.U


def _least_certain(rows: Sequence[Figures]) -> Figures:
    return max(rows, key=lambda row: (row.U, row.u))


def _merged(rows: list[Figures], unit: str) -> Figures:
    if len(rows) == 1:
        return rows[0]
    return replace(
        _least_certain(rows),
        as_found=fmean(row.as_found for row in rows),
        as_left=fmean(row.as_left for row in rows),
        where=f"as the mean of its {len(rows)} points at {amount(rows[0].reading, unit)}",
    )


def _between(low: Figures, high: Figures, value: float, unit: str) -> Figures:
    share = (value - low.reading) / (high.reading - low.reading)
    return replace(
        _least_certain((low, high)),
        reading=value,
        as_found=low.as_found + share * (high.as_found - low.as_found),
        as_left=low.as_left + share * (high.as_left - low.as_left),
        where=f"between its points {amount(low.reading, unit)} and {amount(high.reading, unit)}",
    )
