"""Standards of which a run uses one or the other, with the roles and series that go with each."""

from collections.abc import Collection, Iterator

from budgets.methods.format.locations import Problem
from budgets.methods.format.schema import Method, Series, Test


def alternative_problems(method: Method) -> Iterator[Problem]:
    plain = {role.name for role in method.roles if not (role.instead_of or role.goes_with)}
    paired = {n for role in method.roles if role.instead_of for n in (role.name, role.instead_of)}
    unpaired = "Name a role that serves instead of another, or that other."
    for index, role in enumerate(method.roles):
        if role.instead_of and (role.goes_with or role.instead_of not in plain):
            yield ("roles", index, "instead_of"), "Name a role that depends on no other."
        elif role.goes_with and role.goes_with not in paired:
            yield ("roles", index, "goes_with"), unpaired
    for index, test in enumerate(method.tests):
        for row, series in enumerate(test.series):
            if series.goes_with and series.goes_with not in paired:
                yield ("tests", index, "series", row, "goes_with"), unpaired


def idle_roles(method: Method, filled: Collection[str]) -> frozenset[str]:
    """Those that a run has no use for, with standards in the `filled` roles."""
    taken = {r.instead_of: r.name for r in method.roles if r.instead_of and r.name in filled}
    idle = {r.name for r in method.roles if r.instead_of and r.name not in taken.values()}
    idle |= taken.keys()
    return frozenset(idle | {role.name for role in method.roles if role.goes_with in idle})


def asking_nothing_of(method: Method, idle: Collection[str]) -> Method:
    """Those roles become optional, and their series may stay empty."""

    def series(each: Series) -> Series:
        unasked = {"least": 0, "recommended": None}
        return each.model_copy(update=unasked) if each.goes_with in idle else each

    def test(each: Test) -> Test:
        return each.model_copy(update={"series": tuple(map(series, each.series))})

    if not idle:
        return method
    roles = (r.model_copy(update={"optional": True}) if r.name in idle else r for r in method.roles)
    tests = tuple(map(test, method.tests))
    return method.model_copy(update={"roles": tuple(roles), "tests": tests})
