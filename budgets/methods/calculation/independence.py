"""Whether each point of a test can be worked out without the others."""

from collections.abc import Iterable, Iterator

from budgets.methods.format.fields import CODE, Part, texts_of
from budgets.methods.format.formulas import parsed
from budgets.methods.format.locations import parts_of
from budgets.methods.format.names import Target, names_in
from budgets.methods.format.schema import Method, Test


def points_stand_alone(method: Method, test: Test) -> bool:
    """It errs towards no, which costs only time."""
    # Probes go to the points in order.
    in_order = {role.name for role in method.roles if role.use == "per_point"}
    if any(lookup.role in in_order for lookup in test.standards):
        return False
    at_points = (part for _, part, _ in parts_of(test) if getattr(part, "per", "") != "test")
    used = set(_used(at_points, names_in(method, test)))
    if any(target.kind in ("figure", "entry") for target in used):
        of_run = (*method.figures, *method.conditions, *method.parameters)
        used.update(_used(of_run, names_in(method)))
    of_whole_test = ("test_figure", "not_repeated")
    return not any(t.everywhere or t.at_zero or t.kind in of_whole_test for t in used)


def _used(parts: Iterable[Part], names: dict[str, Target]) -> Iterator[Target]:
    for part in parts:
        for key, text, syntax in texts_of(part):
            if syntax in CODE and key != "model":
                yield from (names[name] for name in parsed(text).names)
