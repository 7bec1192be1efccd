"""A standard's correction as it should have been, given what was learnt of it later."""

import math
from collections.abc import Callable
from dataclasses import replace

from equipment.analysis.history import Certificate, Correction, ErrorFound, Standard
from equipment.analysis.interpolation import Figures, amount, same_name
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
    """By the newest finding about this channel and function. A piece has no `selection`."""
    known = standard.error_found.all if standard.error_found else ()
    found = next((each for each in known if _bears_on(each, standard, channel, selection)), None)
    if found and found.certificate:
        later = read(found.certificate.as_found())
        source = (
            f"{used.source} Recomputed with {amount(later.as_found, unit, signed=True, digits=5)} "
            f"and U = {amount(later.U, unit)}, as found on certificate {found.certificate.number}."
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
    if not found or found.error is None:
        return used
    if not units.convertible(standard.unit, unit):
        if standard.unit and not _names_function(found, selection):
            return used  # A room gauge's error in temperature leaves its humidity alone.
        raise Refusal(
            f"The error found in {standard.tag} is not in {units.unit_symbol(unit)}. Enter the "
            "certificate that shows it."
        )
    error, U = (
        units.convert_difference(float(figure), standard.unit, unit)
        for figure in (found.error, found.U)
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
    if selection and (shown := found.certificate) and shown.points:
        return any(selection.concerns(point, shown) for point in shown.points)
    if not found.channel or same_name(found.channel, channel) or _names_function(found, selection):
        return True
    points = [point for each in standard.certificates for point in each.points]
    functions = [*(p.function or p.test for p in points), *(r.function for r in standard.ranges)]
    return not channel and not any(same_function(found.channel, each) for each in functions)


def _names_function(found: ErrorFound, selection: Selection | None) -> bool:
    function = selection.key.range_key.function if selection else ""
    return bool(function) and same_function(found.channel, function)
