"""The facts of a run: the complete input of its calculation.

Typed numbers are decimal text. The item's figures are in the item's unit; points, parameters,
conditions and readings are in the units that the plan gives for them.
"""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Annotated, Literal, Self

from pydantic import Field

from budgets.engine.rules import RuleName
from budgets.methods.outcome import AccreditedLine, Kept, OptionalText, ReadingSet
from equipment.analysis.first_range import first_range
from equipment.analysis.history import IF_GIVEN, ErrorFound, Standard
from equipment.analysis.ranges import Range, RangeKey
from equipment.analysis.specification import FIELDS, Tolerance

NO_TOLERANCE = Tolerance()
_UNLESS_NONE = Field(exclude_if=lambda value: value is None)


@dataclass(frozen=True)
class Property:
    """A named number of the item. Without a unit it is in the one that the procedure declares."""

    name: str
    value: str
    unit: str = ""


@dataclass(frozen=True, kw_only=True)
class Item:
    unit: str
    minimum: str = ""
    maximum: str = ""
    resolution: str = ""
    tolerance: Tolerance = NO_TOLERANCE
    channels: tuple[str, ...] = ()
    properties: tuple[Property, ...] = ()
    ranges: Annotated[tuple[Range, ...], IF_GIVEN] = ()
    """Empty for an item that the figures above describe in full."""
    model_revision: OptionalText = ""
    """The instrument model and revision that the ranges are from, if they are not its own."""

    @property
    def all_ranges(self) -> tuple[Range, ...]:
        if self.ranges:
            return self.ranges
        fields = {field: getattr(self.tolerance, term) for term, field in FIELDS.items()}
        fields |= {"unit": self.unit, "resolution": self.resolution}
        first = first_range(fields | {"range_min": self.minimum, "range_max": self.maximum})
        return (first,) if first else ()


@dataclass(frozen=True)
class Used:
    """A standard, or one of its channels, in a role."""

    role: str
    standard: Standard
    channel: str = ""
    function: OptionalText = ""
    """With `conditions`: the standard's, at the points for which the procedure names none."""
    conditions: OptionalText = ""

    @property
    def name(self) -> str:
        return f"{self.standard.tag} {self.channel}".strip()

    @property
    def key(self) -> RangeKey:
        return RangeKey(self.function, conditions=self.conditions)


@dataclass(frozen=True)
class ChosenPoint:
    """A point of a test. Readings refer to it by `key`, which is unique within the test.

    `standards` names the probe (as `Used.name`) or the weights at this point. If it is empty,
    probes go to the points in order, and the fewest weights make up the load.
    """

    test: str
    key: str
    nominal: str
    label: str = ""
    standards: tuple[str, ...] = ()
    function: OptionalText = ""
    range: OptionalText = ""
    conditions: OptionalText = ""
    unit: OptionalText = ""
    """A datasheet's point has its own. Any other is in the unit of its test."""
    limits: OptionalText = ""
    """A specification from the datasheet, which replaces that of the item's range."""

    @property
    def range_key(self) -> RangeKey:
        return RangeKey(self.function, self.range, self.conditions)


@dataclass(frozen=True)
class Reading:
    """One reading that counts. Indices start at 0; an excluded reading just leaves a gap."""

    test: str
    point: str
    series: str
    index: int
    value: str
    channel: str = ""
    """Empty for a shared series, and in a test that does not go by channel."""
    set: ReadingSet = "as_found"


@dataclass(frozen=True)
class Summary:
    """A whole series given as its mean, standard deviation and count."""

    test: str
    point: str
    series: str
    mean: str
    s: str
    n: int
    channel: str = ""
    set: ReadingSet = "as_found"


@dataclass(frozen=True)
class Earlier:
    """The figures that an earlier run on the item kept."""

    day: dt.date
    purpose: Literal["calibration", "check"]
    figures: tuple[Kept, ...]


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """What the customer agreed in place of the procedure's limits and rule.

    The limits replace those of the tests whose unit is of the same kind as `unit` (by default
    the item's). `lower` and `upper` limit the error, even where a test reports the correction;
    where a test reports a measured value, they limit that value.
    """

    states_conformity: bool = True
    unit: str = ""
    tolerance: Tolerance = NO_TOLERANCE
    lower: str = ""
    upper: str = ""
    rule: RuleName | None = None
    r: str = ""
    min_probability: str = ""


@dataclass(frozen=True, kw_only=True)
class Facts:
    item: Item
    day: dt.date
    parameters: dict[str, str] = field(default_factory=dict)
    conditions: dict[str, str] = field(default_factory=dict)
    inspection: dict[str, bool] = field(default_factory=dict)
    points: tuple[ChosenPoint, ...] = ()
    standards: tuple[Used, ...] = ()
    readings: tuple[Reading, ...] = ()
    summaries: tuple[Summary, ...] = ()
    history: tuple[Earlier, ...] = ()
    """The item's last calibration and the checks since, oldest first."""
    agreement: Agreement | None = None
    findings: tuple[int, ...] = ()
    """The nonconformities that the standards' figures allow for, by number."""
    accredited_scope: Annotated[tuple[AccreditedLine, ...] | None, _UNLESS_NONE] = None
    """Its lines in the run's kinds of unit. None if no scope of accreditation held on the day."""
    format: Literal[1] = 1

    @property
    def choices(self) -> list[tuple[str, int | None, str]]:
        """Which standard and channel serves in which role."""
        return [(used.role, used.standard.id, used.channel) for used in self.standards]

    def points_of(self, test: str) -> list[ChosenPoint]:
        return [point for point in self.points if point.test == test]

    def in_role(self, role: str) -> list[Used]:
        return [used for used in self.standards if used.role == role]

    def with_error_found(self, standard_id: int, found: ErrorFound) -> Self:
        """The same run, knowing what was later learnt of one standard or one member of a set."""
        return self.with_changed(standard_id, lambda standard: standard.knowing(found))

    def carrying(self, *findings: int) -> Self:
        return replace(self, findings=tuple(sorted({*self.findings, *findings})))

    def with_changed(self, standard_id: int, change: Callable[[Standard], Standard]) -> Self:
        """The same run, with one standard changed wherever it was used, in a set too."""

        def changed(standard: Standard) -> Standard:
            if standard.id == standard_id:
                return change(standard)
            return replace(standard, members=tuple(map(changed, standard.members)))

        standards = (replace(used, standard=changed(used.standard)) for used in self.standards)
        return replace(self, standards=tuple(standards))
