"""Recording an edition of the scope of accreditation, and what it means for a run."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence

from budgets.accredited_scope.lines import checked_lines, read_lines
from budgets.methods.calculation.accredited_scope import band_of
from budgets.methods.outcome import AccreditedLine
from budgets.models import AccreditedScope, Run
from labcal import units
from labcal.audit import trail
from labcal.errors import Refusal
from labcal.models import User
from labcal.roles import Permission
from labcal.service import required_text, service


@service(Permission.APPROVE)
def record_accredited_scope(
    actor: User,
    holds_from: dt.date,
    reference: str,
    *,
    table: str = "",
    lines: Sequence[Mapping[str, str]] = (),
    suspended: bool = False,
) -> AccreditedScope:
    """From a pasted `table`, or from `lines`. A `suspended` accreditation covers nothing."""
    if [bool(table.strip()), bool(lines), suspended].count(True) != 1:
        raise Refusal(
            "Give the scope's lines, once. For a suspension, say so and leave the table empty.",
            field="table",
        )
    try:
        checked = read_lines(table) if table.strip() else checked_lines(lines)
    except Refusal as refusal:
        raise Refusal(refusal.message, field="lines" if lines else "table") from None
    if not (checked or suspended):
        raise Refusal("The table has no rows under its headings.", field="table")
    edition = AccreditedScope(
        holds_from=holds_from,
        reference=required_text(reference, "reference"),
        stored_lines=[vars(line) for line in checked],
        recorded_by=actor,
    )
    trail.validate(edition)
    return trail.create(actor, "accredited_scope.recorded", edition)


def edition_on(day: dt.date) -> AccreditedScope | None:
    """Of two editions from the same day, the one recorded later corrects the other."""
    return AccreditedScope.objects.filter(holds_from__lte=day).first()


def lines_for(run: Run, edition: AccreditedScope | None) -> tuple[AccreditedLine, ...] | None:
    """Only those in the run's kinds of unit, so that a change to others voids no draft."""
    if edition is None:
        return None
    method = run.procedure.method
    used = {run.equipment.unit, method.unit, *(test.unit for test in method.tests)}
    used |= {point.unit for point in run.chosen_points}
    return tuple(
        line
        for line in edition.lines
        if any(units.convertible(unit, band_of(line).unit) for unit in used)
    )


def editions_that_changed(run: Run) -> Iterator[AccreditedScope]:
    """Those that, when they were recorded, changed the lines by which the run is judged."""
    in_force = None
    for edition in AccreditedScope.objects.filter(holds_from__lte=run.day).order_by("pk"):
        if in_force is None or edition.holds_from >= in_force.holds_from:
            if lines_for(run, edition) != lines_for(run, in_force):
                yield edition
            in_force = edition
