"""The facts of a run as numbers in the procedure's units."""

from collections import defaultdict
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

from budgets.engine.temperatures import LEAST_TEMPERATURE, is_difference_unit
from budgets.methods.calculation.item_figures import figure_of_item
from budgets.methods.calculation.thermocouple import thermocouple_chosen
from budgets.methods.facts import Facts, Item, Property, Reading, Summary
from budgets.methods.format.alternatives import asking_nothing_of, idle_roles
from budgets.methods.format.choices import chosen
from budgets.methods.format.conversion import convert
from budgets.methods.format.formulas import Formulas
from budgets.methods.format.locations import BadProcedure
from budgets.methods.format.names import Target
from budgets.methods.format.schema import Method, Series, Test
from budgets.methods.format.setup_schema import Declared
from budgets.methods.format.thermocouples import awaiting_type, of_type
from budgets.methods.format.values import Absent, Summarised, Value, Values
from budgets.methods.outcome import Kept, ReadingSet
from equipment.analysis.range_keys import function_identity
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import decimal_text

Address = tuple[str, str, str, ReadingSet, str]


def typed(text: str, field: str | None = None) -> Decimal:
    return Decimal(decimal_text(text, field=field))


def in_unit(series: Value, own: str, unit: str) -> Value:
    zero, step = _scale(own, unit)
    if zero == 0 and step == 1:
        return series
    if isinstance(series, Summarised):
        return Summarised(zero + step * series.mean, step * series.s, series.n)
    if isinstance(series, Values):
        return Values({key: zero + step * number for key, number in series.by_key.items()})
    return series


def _scale(own: str, unit: str) -> tuple[Decimal, Decimal]:
    """The zero of one unit and its step of 1, in another: 32 and 1.8 for °C in °F."""
    zero = Decimal(0) if _of_differences(own, unit) else units.convert(Decimal(0), own, unit)
    return zero, units.convert_difference(Decimal(1), own, unit)


def _of_differences(*texts: str) -> bool:
    return any(units.is_unit(each) and is_difference_unit(units.parse_unit(each)) for each in texts)


def _small_kelvins(value: Decimal, unit: str) -> bool:
    """A few kelvins beside °C or °F are a difference, as in the calculator."""
    in_kelvins = units.convertible(unit, "K") and not units.parse_unit(unit).offset
    return in_kelvins and units.convert(value, unit, "K") < LEAST_TEMPERATURE


def _property_of(facts: Facts, declared: Declared) -> Property | None:
    names = (declared.name.casefold(), declared.title.casefold())
    return next((each for each in facts.item.properties if each.name.casefold() in names), None)


def _temperatures(method: Method, facts: Facts, unit: str) -> frozenset[str]:
    """The numbers entered in K that are too large to be differences."""
    entered = facts.conditions | facts.parameters
    entries = (*method.conditions, *method.parameters)
    numbers = [(e.name, entered.get(e.name) or e.default, e.unit or unit) for e in entries]
    for declared in method.properties:
        if found := _property_of(facts, declared):
            numbers.append((declared.name, found.value, found.unit or declared.unit or unit))
    names = set()
    for name, text, own in numbers:
        with suppress(Refusal):
            if units.convertible(own, "K") and not units.parse_unit(own).offset:
                names |= set() if _small_kelvins(typed(text), own) else {name}
    return frozenset(names)


def _working_unit(method: Method, item: Item) -> str:
    own = list(dict.fromkeys([item.unit, *(row.unit for row in item.ranges)]))
    if fitting := [unit for unit in own if units.convertible(unit, method.unit)]:
        return fitting[0] if method.use_item_unit else method.unit
    if all(test.by_function for test in method.tests):
        return method.unit
    listed = ", ".join(filter(None, map(units.unit_symbol, own))) or "no unit"
    raise Refusal(
        f"“{method.title}” measures in {units.unit_symbol(method.unit)}, but the item in {listed}."
    )


class RunValues:
    """With `provisional`, a series of one reading counts as that value, without scatter."""

    def __init__(self, method: Method, facts: Facts, *, provisional: bool = False) -> None:
        self.facts = facts
        self.provisional = provisional
        self.unit = _working_unit(method, facts.item)
        self.idle = idle_roles(method, {used.role for used in facts.standards})
        method = asking_nothing_of(method, self.idle)
        self.thermocouple = thermocouple_chosen(method, facts)
        self._temperatures = _temperatures(method, facts, self.unit)
        self._as_written = method
        if self.thermocouple and isinstance(self.thermocouple, str):
            self._as_written = of_type(method, self.thermocouple)
        self.conversion = convert(self._as_written, self.unit, self._temperatures)
        self.method = self._usable(self.conversion.method)
        self.rows: dict[Address, list[Reading | Summary]] = defaultdict(list)
        rows: tuple[Reading | Summary, ...] = (*facts.readings, *facts.summaries)
        for row in rows:
            self.rows[row.test, row.point, row.channel, row.set, row.series].append(row)

    def _usable(self, converted: Method) -> Method:
        awaited = isinstance(self.thermocouple, Absent)
        return awaiting_type(converted, self._as_written) if awaited else converted

    def unit_of(self, unit: str) -> str:
        return "" if unit == "1" else unit or self.unit

    @property
    def item_unit(self) -> str:
        return self.unit

    def test_in(self, test: Test, unit: str) -> Test:
        """A datasheet's test with its formulas converted for the rows in that unit."""
        index = self.method.tests.index(test)
        conversion = convert(self._as_written, self.unit, self._temperatures, unit)
        if refused := [each for each in conversion.refused if each[0][:2] == ("tests", index)]:
            problems = [(path, f"For points in {unit}: {why}") for path, why in refused]
            raise BadProcedure(problems, self.method.model_dump())
        return self._usable(conversion.method).tests[index].model_copy(update={"unit": unit})

    def repeated(self, test: Test, channel: str, function: str = "") -> bool:
        """Whether this item was read as left. Another item may have caused the shared readings.

        Each function of a datasheet is repeated, or not, by itself.
        """
        own = [series.name for series in test.series if not series.shared]
        cells = [(name, channel) for name in own] or [(each.name, "") for each in test.series]
        where = (test.name, function_identity(function) if test.datasheet else "")
        return any((*where, *cell) in self._read_as_left for cell in cells)

    @cached_property
    def _read_as_left(self) -> set[tuple[str, str, str, str]]:
        functions = {(p.test, p.key): function_identity(p.function) for p in self.facts.points}
        return {
            (test, functions.get((test, point), ""), series, channel)
            for test, point, channel, reading_set, series in self.rows
            if reading_set == "as_left"
        }

    def readings(
        self, test: Test, point: str, channel: str, reading_set: ReadingSet, series: Series
    ) -> Value:
        address = (test.name, point, "" if series.shared else channel, reading_set, series.name)
        rows = self.rows.get(address, [])
        readings = sorted((row for row in rows if isinstance(row, Reading)), key=lambda r: r.index)
        if series.goes_with in self.idle:
            return Absent(f"“{series.title}” goes with a standard that is not chosen.")
        if not rows:
            return Absent(f"“{series.title}” has no readings yet.", pending=series.least > 0)
        if series.choices:
            return _chosen(rows, series)
        if len(rows) == 1 and isinstance(rows[0], Summary):
            return _summarised(rows[0], series.title)
        by_key: dict[tuple[int, ...], Decimal] = {(r.index,): typed(r.value) for r in readings}
        if len(by_key) < len(rows):
            raise Refusal(f"“{series.title}” is given twice: keep its readings or its summary.")
        return Values(by_key)

    def entry(self, name: str, formulas: Formulas) -> Value:
        """A condition or parameter: as entered, or else its default."""
        conditions = {entry.name: entry for entry in self.method.conditions}
        entry = conditions.get(name) or next(e for e in self.method.parameters if e.name == name)
        entered = self.facts.conditions if name in conditions else self.facts.parameters
        if text := entered.get(name, "").strip():
            return typed(text, name)
        default = formulas.if_known(entry.default)
        return Absent(f"Enter “{entry.title}”.") if default is None else default

    def choice(self, name: str) -> str | Absent:
        if name == self.method.thermocouple_type:
            return self.thermocouple
        entry = next(each for each in self.method.parameters if each.name == name)
        text = self.facts.parameters.get(name, "").strip()
        return chosen(text, entry.words, name) if text else Absent(f"Choose “{entry.title}”.")

    def number(self, target: Target) -> Value:
        if target.kind == "choice":
            word = self.choice(target.name)
            return word if isinstance(word, Absent) else Decimal(word == target.word)
        if target.kind == "item":
            return self.of_item(target.name)
        if target.kind == "unit":
            zero, step = _scale(self.method.unit, self.unit)
            return zero if target.name == "zero" else step
        return self._property(target.name) if target.kind == "property" else self._earlier(target)

    def of_item(self, name: str) -> Decimal | Absent:
        return figure_of_item(self.facts.item, name, self.unit)

    def _property(self, name: str) -> Value:
        declared = next(each for each in self.method.properties if each.name == name)
        unit = self.unit_of(declared.unit)
        if found := _property_of(self.facts, declared):
            value, own = typed(found.value), found.unit or unit
            is_size = name in self.conversion.sizes or _small_kelvins(value, own)
            if is_size or _of_differences(own, unit):
                return units.convert_difference(value, own, unit)
            return units.convert(value, own, unit)
        in_unit = f" in {units.unit_symbol(unit)}" if unit else ""
        return Absent(f"Give the item the property “{name}” ({declared.title}{in_unit}).")

    def _earlier(self, target: Target) -> Value:
        """The newest such figure back to the last calibration, or that calibration's own."""
        declared = next(each for each in self.method.history if each.name == target.name)
        known = [run for run in self.facts.history if run.day <= self.facts.day]
        for run in sorted(known, key=lambda run: run.day)[::-1]:
            calibration = run.purpose == "calibration"
            for kept in run.figures if calibration or target.kind == "previous" else ():
                if kept.name == target.name:
                    return self._kept_in(kept, self.unit_of(declared.unit))
            if calibration:
                break
        return Absent(f"No earlier run of this item gives “{declared.title}”.")

    def _kept_in(self, kept: Kept, unit: str) -> Decimal:
        value = Decimal(f"{kept.value:.14g}")
        is_difference = self.conversion.kept_differences.get(kept.name)
        if is_difference or not _scale(kept.unit, unit)[0] or _small_kelvins(value, kept.unit):
            return units.convert_difference(value, kept.unit, unit)
        if is_difference is None and units.parse_unit(kept.unit).offset:
            own = units.unit_symbol(kept.unit)
            raise Refusal(
                f"An earlier run kept “{kept.name}” in {own}, and it could be a temperature or a "
                f"difference. Declare it in {own}, or in delta_degC if it is a difference."
            )
        return units.convert(value, kept.unit, unit)


def _chosen(rows: list[Reading | Summary], series: Series) -> Values:
    """Each choice by its place in the list. No formula can read them."""
    words, readings = series.words, [row for row in rows if isinstance(row, Reading)]
    if len(readings) < len(rows):
        raise Refusal(f"“{series.title}” takes choices, which have no mean.")
    readings.sort(key=lambda row: row.index)
    return Values({(r.index,): Decimal(words.index(chosen(r.value, words))) for r in readings})


def _summarised(summary: Summary, title: str) -> Summarised:
    series = Summarised(typed(summary.mean), typed(summary.s), summary.n)
    if series.s < 0 or series.n < 2:
        raise Refusal(f"The summary of “{title}” needs an s of 0 or more and an n of 2 or more.")
    return series
