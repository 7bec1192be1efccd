"""Saying which function a record's points are of, where the record itself does not."""

from collections.abc import Mapping

from equipment.analysis.ranges import Range
from equipment.models import CalibrationRecord
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.models import User
from labcal.roles import Permission
from labcal.service import required_text, service


@service(Permission.APPROVE)
def name_functions(
    actor: User, record: CalibrationRecord, functions: Mapping[str, str], reason: str
) -> CalibrationRecord:
    """`functions` go by test; "" is the test of an outside certificate's points.

    They hold for the item's other records by the same procedure too. No figure changes.
    """
    record.refresh_from_db()
    if record.status != CalibrationRecord.Status.ACCEPTED:
        raise Conflict(f"{record} is {record.get_status_display().lower()}, so it is not used.")
    reason, tests = required_text(reason), record.tests_without_function
    if unknown := [test for test in functions if test not in tests]:
        known = ", ".join(f"“{test}”" for test in tests) or "none"
        message = (
            f"“{unknown[0]}” is not a test of {record} that lacks a function. It has: {known}."
        )
        raise Refusal(message, field="functions")
    names = {test: _function(name) for test, name in functions.items()}
    alike = record.equipment.records.filter(
        status=record.status, procedure_code=record.procedure_code
    )
    for each in (record, *(alike.exclude(pk=record.pk) if record.procedure_code else ())):
        named = each.test_functions | names
        kept = {test: named[test] for test in each.tests_without_function if named.get(test)}
        if kept != each.test_functions:
            changes = {"test_functions": kept}
            trail.change(actor, "record.functions_named", each, changes, reason=reason)
    return record


def functions_named_before(record: CalibrationRecord) -> dict[str, str]:
    """What a manager has said of the same procedure's tests on the item's earlier records."""
    tests = record.tests_without_function
    if not (record.procedure_code and tests):
        return {}
    earlier = record.equipment.records.filter(procedure_code=record.procedure_code)
    said = earlier.filter(status=CalibrationRecord.Status.ACCEPTED).order_by("pk")
    return {
        test: function
        for named in said.values_list("test_functions", flat=True)
        for test, function in named.items()
        if test in tests
    }


def _function(name: str) -> str:
    try:
        return Range(function=name.strip()).checked().function
    except Refusal as refusal:
        raise Refusal(refusal.message, field="functions") from None
