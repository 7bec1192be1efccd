"""A run written down briefly, to try a procedure on. Nothing on a sheet is a record."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from budgets.methods.facts import ChosenPoint, Earlier, Facts, Item, Reading, Summary, Used
from budgets.methods.format.choices import choices_in
from budgets.methods.format.schema import Method
from budgets.methods.outcome import Kept, ReadingSet
from budgets.methods.planning.run_plan import point_key, point_of
from equipment.analysis.history import Standard
from equipment.analysis.ranges import DatasheetRow
from labcal.errors import Refusal
from labcal.numbers import decimal_text


@dataclass(frozen=True)
class Statistics:
    mean: str
    s: str
    n: int


@dataclass(frozen=True)
class TrialPoint:
    """One point. A series is its readings with spaces between them, or its mean, s and n.

    Choices have semicolons between them.
    """

    test: str
    nominal: str
    series: dict[str, str | Statistics] = field(default_factory=dict)
    label: str = ""
    channel: str = ""
    set: ReadingSet = "as_found"
    function: str = ""
    range: str = ""
    conditions: str = ""
    unit: str = ""
    limits: str = ""
    """These five are for a point of a datasheet, which must have a unit."""

    @property
    def point(self) -> ChosenPoint:
        nominal = decimal_text(self.nominal)
        if not self.unit:
            return ChosenPoint(self.test, point_key(nominal, self.label), nominal, self.label)
        return point_of(self.test, self.datasheet_row)

    @property
    def datasheet_row(self) -> DatasheetRow:
        key = (self.function, self.range, decimal_text(self.nominal), self.unit, self.conditions)
        return DatasheetRow(*key, label=self.label, limits=self.limits)


@dataclass(frozen=True, kw_only=True)
class TrialSheet:
    """`standards` gives a tag for each role. Earlier figures are in the item's unit."""

    item: Item
    rows: tuple[TrialPoint, ...] = ()
    standards: dict[str, str] = field(default_factory=dict)
    conditions: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, str] = field(default_factory=dict)
    calibration: dict[str, float] = field(default_factory=dict)
    last_check: dict[str, float] = field(default_factory=dict)

    def facts(self, method: Method, day: dt.date, standard: Callable[[str], Standard]) -> Facts:
        """The run that the sheet describes, with its inspection passed."""
        entered = [each for row in self.rows for each in _entered(method, row)]
        return Facts(
            item=self.item,
            day=day,
            parameters=self.parameters,
            conditions=self.conditions,
            inspection={each.name: True for each in method.inspection},
            points=tuple(dict.fromkeys(row.point for row in self.rows)),
            standards=tuple(Used(role, standard(tag)) for role, tag in self.standards.items()),
            readings=tuple(each for each in entered if isinstance(each, Reading)),
            summaries=tuple(each for each in entered if isinstance(each, Summary)),
            history=self._history(day),
        )

    def _history(self, day: dt.date) -> tuple[Earlier, ...]:
        def kept(figures: dict[str, float]) -> tuple[Kept, ...]:
            return tuple(Kept(name, value, self.item.unit) for name, value in figures.items())

        runs = (
            Earlier(day - dt.timedelta(days=180), "calibration", kept(self.calibration)),
            Earlier(day - dt.timedelta(days=1), "check", kept(self.last_check)),
        )
        return tuple(run for run in runs if run.figures)


def _entered(method: Method, row: TrialPoint) -> Iterator[Reading | Summary]:
    test = next((test for test in method.tests if test.name == row.test), None)
    if test is None:
        raise Refusal(f"The procedure has no test “{row.test}”.", field="rows")
    known = {series.name: series for series in test.series}
    for name, given in row.series.items():
        if name not in known:
            raise Refusal(f"The test “{test.name}” has no series “{name}”.", field="rows")
        where = (row.test, row.point.key, name)
        channel = "" if known[name].shared else row.channel
        if isinstance(given, Statistics):
            yield Summary(*where, given.mean, given.s, given.n, channel, row.set)
        else:
            for index, value in enumerate(
                choices_in(given) if known[name].choices else given.split()
            ):
                yield Reading(*where, index, value, channel, row.set)
