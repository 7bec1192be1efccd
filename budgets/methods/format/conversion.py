"""A procedure with its units made to agree, and the places where they do not."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from budgets.methods.format.addends import temperatures_in
from budgets.methods.format.as_written import AsWritten
from budgets.methods.format.budget_schema import Limit
from budgets.methods.format.converting import Converting
from budgets.methods.format.fields import CODE, Part, texts_of
from budgets.methods.format.formulas import parsed
from budgets.methods.format.locations import (
    BadProcedure,
    Path,
    Problem,
    in_words,
    parts_of,
    rewritten,
)
from budgets.methods.format.names import Target
from budgets.methods.format.quantities import Measures, written
from budgets.methods.format.schema import Figure, Method, Test
from budgets.methods.format.thermocouples import of_any_type
from labcal import units
from labcal.errors import Refusal


@dataclass(frozen=True)
class Conversion:
    """`method` has formulas that work on plain numbers, each in its declared unit.

    `mended` is where release 1 mixed units and the calculation no longer does. `refused` is where
    the units do not agree, so that nothing may be calculated.
    """

    method: Method
    mended: tuple[Problem, ...]
    refused: tuple[Problem, ...]
    kept_differences: Mapping[str, bool]
    """For each figure that is kept for later runs, whether it is a difference."""
    sizes: frozenset[str]
    """The item's properties that serve as a tolerance or an uncertainty."""

    def refuse_if_any(self) -> None:
        if self.refused:
            raise BadProcedure(self.refused, self.method.model_dump())


@dataclass(frozen=True)
class UnitFault:
    """`certain` is false where LabCal refuses the formula, which may yet have been right."""

    place: str
    message: str
    certain: bool


def unit_faults(method: Method, item_unit: str = "") -> list[UnitFault]:
    """Where release 1, which converted nothing, mixed this procedure's units. None if nowhere.

    A procedure that works in the item's own unit can be right for one item and wrong for another.
    """
    in_own = method.use_item_unit and units.convertible(item_unit, method.unit)
    found = convert(method, item_unit if in_own else method.unit)
    return [
        UnitFault(in_words(path, method.model_dump()), why, certain)
        for problems, certain in ((found.mended, True), (found.refused, False))
        for path, why in problems
    ]


@lru_cache(maxsize=256)
def convert(
    method: Method, unit: str, temperatures: frozenset[str] = frozenset(), point_unit: str = ""
) -> Conversion:
    """For a run that works in `unit`. See `Measures` for the other two."""
    method = of_any_type(method)
    measures = Measures(method, unit, temperatures, point_unit)
    as_written = AsWritten(measures)
    reader = as_written if method.format == 1 else Converting(measures)
    texts: dict[Path, str] = {}
    mended: dict[Path, str] = {}
    refused: list[Problem] = []
    for path, part, key, test in _formulas(method):
        try:
            _require_items_basis(measures, part, key, test)
            for change in reader.changes(part, key, test):
                texts[*path, change.key] = change.text
                mended |= {(*path, change.key): change.fault} if change.fault else {}
        except Refusal as refusal:
            refused.append(((*path, key), refusal.message))
        except OverflowError:
            refused.append(((*path, key), "Its units have grown beyond any physical meaning."))
        except RecursionError:
            refused.append(((*path, key), "The figures build on each other in too long a chain."))
    return Conversion(
        rewritten(method, texts) if texts else method,
        tuple(mended.items()),
        tuple(refused),
        dict(_kept(as_written)),
        frozenset(_sizes(as_written)),
    )


def _formulas(method: Method) -> Iterator[tuple[Path, Part, str, Test | None]]:
    for path, part, test in parts_of(method):
        yield from ((path, part, key, test) for key, _, syntax in texts_of(part) if syntax in CODE)


def _require_items_basis(measures: Measures, part: Part, key: str, test: Test | None) -> None:
    if isinstance(part, Limit) and test and key in ("percent_of_range", "digits"):
        own, unit = units.parse_unit(measures.item_unit(test)), measures.of_result(test).unit
        if not own.converts_to(unit) and not (test.budget and test.budget.relative_to):
            raise Refusal(
                f"The item's range and resolution are {written(own)}, but this limit must be "
                f"{written(unit)}."
            )


def _kept(reader: AsWritten) -> Iterator[tuple[str, bool]]:
    for _, part, test in parts_of(reader.measures.method):
        if isinstance(part, Figure) and part.keep:
            target = Target("figure", part.name, test.name if test else "")
            yield part.name, not temperatures_in(reader.of_name(part.name, target))


def _sizes(reader: AsWritten) -> Iterator[str]:
    measures = reader.measures
    for _, part, key, test in _formulas(measures.method):
        names = parsed(getattr(part, key)).names if key not in ("when", "model") else ()
        if len(names) == 1 and measures.of_key(part, key, test).sense == "difference":
            target = reader.names[test.name if test else ""][names[0]]
            if target.kind == "property":
                yield target.name
