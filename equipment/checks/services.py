"""Intermediate and daily checks: setting them up, entering readings and judging them."""

import datetime as dt
from collections.abc import Mapping
from decimal import Decimal

from equipment.analysis.control import RUN_LENGTH, SIGNALS, control_limits, signals
from equipment.history.status import follow_history, quarantine
from equipment.models import Check, CheckSeries, Equipment, Schedule
from labcal import units
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.lab.clock import lab_today, require_past
from labcal.models import User
from labcal.numbers import decimal_text, written
from labcal.roles import Permission
from labcal.rounding import round_to_place, to_digits
from labcal.service import required_text, service

BASELINE = 25


@service(Permission.EDIT_REGISTER)
def add_series(actor: User, /, equipment: Equipment, **fields: object) -> CheckSeries:
    series = CheckSeries(equipment=equipment, **fields)
    series.unit = series.unit or equipment.unit
    _check_schedule(series)
    return trail.create(actor, "check_series.added", series)


@service(Permission.APPROVE)
def update_series(
    actor: User, series: CheckSeries, changes: Mapping[str, object], revision: int | None = None
) -> CheckSeries:
    """New limits judge later checks only."""
    series.refresh_from_db()
    if changes.get("equipment", series.equipment) != series.equipment:
        raise Refusal("A check stays with its item.", field="equipment")
    if changes.get("unit", series.unit) != series.unit and series.checks.exists():
        raise Refusal("Its readings are in the present unit. Add another check.", field="unit")
    trail.change(actor, "check_series.changed", series, changes, revision=revision)
    _check_schedule(series)
    follow_history(actor, series.equipment)
    return series


@service(Permission.APPROVE)
def set_limits_from_checks(actor: User, series: CheckSeries) -> CheckSeries:
    """From the latest readings, leaving out void ones and those out of tolerance."""
    series.refresh_from_db()
    usable = series.checks.filter(is_void=False).exclude(outcome=Check.Outcome.FAIL)
    values = [float(value) for value in usable.values_list("value", flat=True)[:BASELINE]]
    limits = control_limits(values, resolution=_resolution(series))
    s = to_digits(limits.s, 3)
    changes = {"centre": round_to_place(limits.centre, min(0, s.adjusted() - 2)), "s": f"{s:f}"}
    reason = f"From the latest {len(values)} checks."
    return trail.change(actor, "check_series.limits_set", series, changes, reason=reason)


@service(Permission.CALIBRATE)
def record_check(
    actor: User,
    series: CheckSeries,
    value: str,
    *,
    checked_on: dt.date | None = None,
    note: str = "",
) -> Check:
    """A reading out of tolerance quarantines the item."""
    series.refresh_from_db()
    day, value = checked_on or lab_today(), decimal_text(value, field="value")
    if not series.is_active:
        raise Refusal(f"The check “{series}” is no longer in use.")
    require_past(day, "checked_on")
    outcome, finding = _judge(series, value, day)
    check = Check(
        series=series,
        value=value,
        checked_on=day,
        checked_by=actor,
        outcome=outcome,
        finding=finding,
        note=note,
    )
    trail.create(actor, "check.recorded", check)
    if outcome == Check.Outcome.FAIL:
        quarantine(actor, series.equipment, f"The check “{series}” failed. {finding}", day)
    follow_history(actor, series.equipment)
    return check


@service(Permission.CALIBRATE)
def void_check(actor: User, check: Check, reason: str) -> Check:
    """The reading stays on record. An item that it quarantined waits for a quality manager."""
    check.refresh_from_db()
    if check.is_void:
        raise Conflict("This check is already void.")
    changes = {"is_void": True, "void_reason": required_text(reason)}
    trail.change(actor, "check.voided", check, changes, reason=reason)
    follow_history(actor, check.series.equipment)
    return check


def beyond_tolerance(series: CheckSeries, value: str) -> str:
    """A sentence if the reading fails. One on the limit passes."""
    off = Decimal(value) - Decimal(series.nominal)
    if not series.tolerance or abs(off) <= Decimal(series.tolerance):
        return ""
    return (
        f"{written(value)} is {written(off, signed=True)} from the expected value, "
        f"beyond the tolerance of ±{written(series.tolerance)}."
    )


def _judge(series: CheckSeries, value: str, day: dt.date) -> tuple[str, str]:
    if failure := beyond_tolerance(series, value):
        return Check.Outcome.FAIL, failure
    if not (limits := series.limits):
        return Check.Outcome.IN_CONTROL, "There are no control limits yet."
    earlier = series.checks.filter(is_void=False, checked_on__lte=day)
    latest_first = [value, *earlier.values_list("value", flat=True)[: RUN_LENGTH - 1]]
    found = signals([float(each) for each in reversed(latest_first)], limits)[-1]
    if not found:
        return Check.Outcome.IN_CONTROL, ""
    serious = "action" in found or "two_of_three" in found
    words = "; ".join(SIGNALS[signal] for signal in found)
    outcome = Check.Outcome.OUT_OF_CONTROL if serious else Check.Outcome.WARNING
    return outcome, f"{words[0].upper()}{words[1:]}."


def _resolution(series: CheckSeries) -> float:
    item = series.equipment
    if not item.resolution or not units.convertible(item.unit, series.unit):
        return 0.0
    return units.convert_difference(float(item.resolution), item.unit, series.unit)


def _check_schedule(series: CheckSeries) -> None:
    schedule = series.schedule
    if schedule and (
        schedule.equipment != series.equipment or schedule.kind != Schedule.Kind.CHECK
    ):
        raise Refusal("Choose one of this item's check schedules.", field="schedule")
