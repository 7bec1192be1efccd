"""A standard's correction as it should have been, given what was learnt of it later."""

import math
from collections.abc import Callable
from dataclasses import replace

from equipment.analysis.history import Certificate, Correction, ErrorFound, NotRecomputed, Standard
from equipment.analysis.interpolation import Figures, NotCovered, amount, converted, same_name
from equipment.analysis.point_keys import same_function
from equipment.analysis.selection import Selection
from labcal import units
from labcal.errors import Refusal


def with_error_found(
    used: Correction,
    standard: Standard,
    unit: str,
    channel: str,
    selection: Selection | None,
    read: Callable[[Certificate], Figures],
) -> Correction:
    """By the newest finding that gives a figure here. A piece has no `selection`.

    A certificate that is silent on this range changes nothing, and the correction says so. Beyond
    its points in a range that may have failed, the error is unknown.
    """
    known = standard.error_found.all if standard.error_found else ()
    for found in known:
        if not (shown := found.certificate):
            if _bears_on(found, standard, channel, selection):
                return _less_error(used, found, standard, unit, selection)
            continue
        mark = NotRecomputed(finding=found.finding)
        if not (selection and selection.is_passed_over_by(shown)):
            try:
                return _as_found(used, read(shown.as_found()), shown, unit)
            except NotCovered as refusal:
                if not selection:
                    raise
                if not _was_within_specification(selection, shown):
                    why = _why_unknown(selection, shown, refusal)
                    if not found.is_assessed:
                        raise NotCovered(why) from None
                    return _marked(used, replace(mark, why_unknown=why))
        used = _marked(used, mark)
    return used


def _marked(used: Correction, mark: NotRecomputed) -> Correction:
    return replace(used, not_recomputed=(*used.not_recomputed, mark))


def _why_unknown(selection: Selection, shown: Certificate, refusal: Refusal) -> str:
    cause = f"That is out of range for the curves of certificate {shown.number}."
    return (
        f"The error found in {selection.standard.tag} is not known at {selection}. "
        f"{refusal.message if shown.points or not shown.curves else cause}"
    )


def _was_within_specification(selection: Selection, shown: Certificate) -> bool:
    """As found, in this range: it was another one that failed."""
    row, unit = selection.row, selection.key.unit
    points = [converted(point, shown, unit) for point in selection.points_on(shown)]
    if not (row and row.specification and points) or selection.limitation_on(shown):
        return False
    # The limits may be of the indication's error or of the output's, so both signs must hold.
    return all(
        limit is None or abs(point.as_found) <= abs(limit)
        for point in points
        for limit in row.limits(point.reading, unit)
    )


def _as_found(used: Correction, later: Figures, shown: Certificate, unit: str) -> Correction:
    source = (
        f"{used.source} Recomputed with {amount(later.as_found, unit, signed=True, digits=5)} "
        f"and U = {amount(later.U, unit)}, as found on certificate {shown.number}."
    )
    return replace(
        used,
        value=later.as_found,
        U=later.U,
        k=later.k,
        dof=later.dof,
        source=source,
        distribution="normal",
    )


def _less_error(
    used: Correction, found: ErrorFound, standard: Standard, unit: str, selection: Selection | None
) -> Correction:
    if not units.convertible(standard.unit, unit):
        if standard.unit and not _names_function(found, selection):
            return used  # A room gauge's error in temperature leaves its humidity alone.
        raise Refusal(
            f"The error found in {standard.tag} is not in {units.unit_symbol(unit)}. Enter the "
            "certificate that shows it."
        )
    error, U = (
        units.convert_difference(float(figure), standard.unit, unit)
        for figure in (found.error or 0, found.U)
    )
    within = f" with U = {amount(U, unit)} (k = 2)" if U else ""
    size = amount(error, unit, signed=True, digits=5)
    return replace(
        used,
        value=used.value - error,
        U=math.hypot(used.U, used.k * U / 2),
        source=f"{used.source} Recomputed for an error found of {size}{within}.",
    )


def _bears_on(
    found: ErrorFound, standard: Standard, channel: str, selection: Selection | None
) -> bool:
    if not found.channel or same_name(found.channel, channel) or _names_function(found, selection):
        return True
    points = [point for each in standard.certificates for point in each.points]
    functions = [*(p.function or p.test for p in points), *(r.function for r in standard.ranges)]
    return not channel and not any(same_function(found.channel, each) for each in functions)


def _names_function(found: ErrorFound, selection: Selection | None) -> bool:
    function = selection.key.range_key.function if selection else ""
    return bool(function) and same_function(found.channel, function)
