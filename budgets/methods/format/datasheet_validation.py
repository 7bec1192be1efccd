"""The checks on a procedure's datasheet, and on tests that are tied to a function."""

from collections.abc import Iterator

from budgets.methods.format.datasheet import row_key
from budgets.methods.format.locations import Problem
from budgets.methods.format.schema import Method, Test
from labcal import units

_IN_ROLES_UNIT = ("max_U", "U_below", "covers_from", "covers_to")


def datasheet_problems(method: Method) -> Iterator[Problem]:
    taken = {row for test in method.tests for row in method.rows_of(test)}
    seen = set()
    for index, row in enumerate(method.datasheet):
        if (key := row_key(row)) in seen:
            yield ("datasheet", index), f"{key} is there twice. Give each its own label."
        elif row not in taken:
            yield ("datasheet", index), f"No test takes {key}. Set datasheet = true on one."
        seen.add(key)
    for index, test in enumerate(method.tests):
        if test.by_function:
            yield from ((("tests", index, *path), why) for path, why in _in_test(method, test))
    for index, role in enumerate(method.roles):
        for key in _IN_ROLES_UNIT if method.follows_points(role) else ():
            if getattr(role, key):
                yield ("roles", index, key), "This needs the role to have a unit of its own."


def _in_test(method: Method, test: Test) -> Iterator[Problem]:
    if method.format == 1:
        yield ("datasheet" if test.datasheet else "function",), "This needs “format = 2”."
    if not test.datasheet:
        return
    if test.points:
        yield ("points",), "The points come from the datasheet: remove these."
    if test.ascending:
        yield ("ascending",), "The points are taken in the order of the datasheet."
    for index, figure in enumerate(test.figures):
        if figure.keep:
            yield ("figures", index, "keep"), "A figure of a datasheet cannot be kept."
    for row in method.rows_of(test) if test.unit and units.is_unit(test.unit) else ():
        if units.parse_unit(row.unit) != units.parse_unit(test.unit):
            yield ("unit",), f"{row_key(row)} is in another unit. Leave this empty to allow that."
            break
