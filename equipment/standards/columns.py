"""Which column of a certificate's table holds what, judged by its heading and its values."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from equipment.models import Equipment
from equipment.standards.headings import AS_FOUND, Meaning, meaning_of, parts_in, unit_in
from labcal import units
from labcal.errors import Refusal
from labcal.readers.cells import Kind, kind_of, quoted, spelling
from labcal.readers.records import RecordTable
from labcal.readers.unit_names import as_unit

_JUDGED_ROWS = 1000
_STAGES = {frozenset({"found"}), frozenset({"left"})}
_VALUES = ("reading", "reference", "value", "found_value")
_MEASURES = ("g", "m", "ohm")
_AS_LEFT = {found: left for left, found in AS_FOUND.items()}
_NO_SIGN = "does not give the sign. Is it true value − {0} (a correction), or {0} − true value?"
_WHOSE = "may be the item's reading, its nominal value or the true value."


@dataclass(frozen=True)
class Doubt:
    column: int
    text: str
    is_about_sign: bool = False


class DoubtfulColumns(Refusal):
    """A person has to say what these columns hold."""

    def __init__(self, doubts: list[Doubt]) -> None:
        super().__init__(" ".join(doubt.text for doubt in doubts), field="columns")
        self.doubts = doubts


@dataclass(frozen=True)
class PointColumns:
    places: dict[Meaning, int]
    own_units: frozenset[int]
    """Columns whose unit stands in the next column."""
    left_out: tuple[int, ...]
    is_measure: bool


def is_measure(item: Equipment) -> bool | None:
    """Whether it embodies a value, as a weight does, or shows one. None if that is not known."""
    return True if item.discrete else False if item.resolution else None


def point_columns(
    table: RecordTable, chosen: Mapping[int, Meaning], *, unit: str, measure: bool | None
) -> PointColumns:
    """What a person has `chosen` holds. The other columns are judged, or asked about."""
    return _Judge(table, chosen, unit, measure).columns()


def holds_numbers(table: RecordTable, column: int) -> bool:
    cells = (row.cell(column).lstrip("±+/- ") for row in table.rows)
    return any(kind_of(cell).is_number for cell in cells if cell)


def is_relative(own: str, unit: str) -> bool:
    """Whether a figure in the unit `own` is a share of a value in `unit`."""
    if own == "%":
        return not (units.convertible(unit, own) and units.convert(1.0, unit, own) == 1)
    is_ratio = own in ("‰", "ppm", "ppb") or ("/" in own and units.convertible(own, ""))
    return is_ratio and not units.convertible(own, unit)


class _Judge:
    def __init__(
        self, table: RecordTable, chosen: Mapping[int, Meaning], unit: str, measure: bool | None
    ) -> None:
        self.table, self.chosen, self.unit, self.measure = table, chosen, unit, measure
        self.doubts: dict[int, Doubt] = {}
        self.cells = [
            list(islice(filter(None, (row.cell(at) for row in table.rows)), _JUDGED_ROWS))
            for at in range(len(table.headings))
        ]
        self.meanings: dict[int, Meaning] = {
            at: chosen.get(at) or self._by_itself(at)
            for at, cells in enumerate(self.cells)
            if cells
        }

    def columns(self) -> PointColumns:
        self._tell_twins_apart()
        for at in self._open("value", "found_value"):
            self._tell_whose(at)
        for at in self._open("error", "found_error", "deviation", "found_deviation"):
            self._require_sign(at)
        if not self.doubts and not self._has("reference", "correction", "error", "resistance"):
            for at in self._open("nominal", "temperature") if self._has("reading") else ():
                self._doubt(at, "may be the true value, which no other column gives.")
        places = self._places()
        if self.doubts:
            raise DoubtfulColumns([self.doubts[at] for at in sorted(self.doubts)])
        own_units = frozenset(at - 1 for at in self._with("own_unit"))
        return PointColumns(places, own_units, tuple(self._with("ignore")), self.is_measure)

    def _places(self) -> dict[Meaning, int]:
        places: dict[Meaning, int] = {}
        for at, meaning in self.meanings.items():
            if meaning not in ("ignore", "own_unit") and places.setdefault(meaning, at) != at:
                self._doubt(at, f"and {self._name(places[meaning])} seem to mean the same.")
        for at, heading in enumerate(self.table.headings):
            # Even an empty column of readings shows that the nominal values are not the readings.
            if not self.cells[at] and at not in self.chosen and meaning_of(heading) == "reading":
                places.setdefault("reading", at)
        return places

    @property
    def is_measure(self) -> bool:
        if self.measure is not None:
            return self.measure
        shows = self._has("reading", "found_reading")
        return not shows and any(units.convertible(self.unit, each) for each in _MEASURES)

    def _by_itself(self, at: int) -> Meaning:
        heading, cells = self.table.headings[at], self.cells[at]
        meaning, parts = meaning_of(heading), set(parts_in(heading))
        if {frozenset(parts_in(cell)) for cell in cells} == _STAGES:
            self._doubt(at, "mixes rows as found and as left. Put them side by side.")
        is_numbering = "number" in parts or "point" in parts
        if is_numbering and parts <= {"number", "point", "device", "measured"} and self._counts(at):
            return "ignore"
        if meaning is None or meaning == "own_unit":
            if all(map(as_unit, cells)) or (meaning and all(map(units.is_unit, cells))):
                return self._unit_of_neighbour(at)
            if holds_numbers(self.table, at):
                self._doubt(at, "holds numbers, but its heading is not understood.")
            return "ignore"
        return self._by_values(at, meaning, parts)

    def _by_values(self, at: int, meaning: Meaning, parts: set[str]) -> Meaning:
        if meaning in _VALUES and not holds_numbers(self.table, at):
            # "Standard" may name the standard, and "As found" may hold verdicts.
            return meaning if parts & {"reading", "value"} else "ignore"
        if parts == {"probe"} and Kind.FRACTION in map(kind_of, self.cells[at]):
            others = (other for other in range(len(self.cells)) if other != at)
            return "value" if any(self._is_near(at, other) for other in others) else meaning
        heading = self.table.headings[at]
        is_in_ohms = "resistance" in parts or units.convertible(unit_in(heading) or "", "ohm")
        if meaning in ("reading", "value") and is_in_ohms and units.convertible(self.unit, "K"):
            return "resistance"
        return meaning

    def _counts(self, at: int) -> bool:
        return self.cells[at] == [str(n + 1) for n in range(len(self.cells[at]))]

    def _unit_of_neighbour(self, at: int) -> Meaning:
        owner = set(parts_in(self.table.headings[at])) - {"unit"}
        if not (at and owner <= set(parts_in(self.table.headings[at - 1]))):
            self._doubt(at, "holds units, but it is not clear of which column.")
        return "own_unit"

    def _tell_twins_apart(self) -> None:
        for at in self._open("unit")[1:]:
            self.meanings[at] = "own_unit"
        for meaning in ("correction", "error", "deviation", "U"):
            shares = [at for at in self._open(meaning) if self._is_share(at)]
            if len(shares) < len(self._with(meaning)):
                self.meanings.update(dict.fromkeys(shares, "ignore"))
        for at in self._open("reference"):
            parts = set(parts_in(self.table.headings[at]))
            others = [parts_in(self.table.headings[c]) for c in self._with("reference") if c != at]
            # Beside a reference, "the standard" is the one that the certificate is about.
            if parts == {"standard", "reading"} and not self._has("reading"):
                if any("reference" in other for other in others):
                    self.meanings[at] = "reading"
            elif parts == {"value"} and self.measure and not self._has("nominal", "reading"):
                self._doubt(at, _WHOSE)

    def _tell_whose(self, at: int) -> None:
        """A value that is only said to be measured is the one that the table still lacks."""
        is_found = self.meanings[at] == "found_value"
        anchors = self._with("nominal") if self.measure else self._with("reference")
        meaning: Meaning = "reference" if self.measure else "reading"
        alone = not (self.is_measure or self._has("nominal", "reference", "reading"))
        if any(self._is_near(at, anchor) for anchor in anchors) or (
            alone and self._has("correction", "error")
        ):
            self.meanings[at] = AS_FOUND[meaning] if is_found else meaning
        else:
            self._doubt(at, f"{_WHOSE} If it is a difference, it does not give the sign.")

    def _require_sign(self, at: int) -> None:
        """A difference of uncertain sign only checks other columns that give the correction."""
        meaning, heading = self.meanings[at], self.table.headings[at]
        is_found = meaning in _AS_LEFT
        spelt_out = {"nominal", "reference"} <= set(parts_in(heading))
        if "error" in meaning and (spelt_out or not self.is_measure):
            return
        base = self._has("reading") or (self.is_measure and self._has("nominal"))
        if is_found:
            settled = self._has("found_correction", "found_reading", "found_reference")
        else:
            settled = self._has("correction") or (base and self._has("reference"))
        if settled or (not self.is_measure and self._has("found_error" if is_found else "error")):
            self.meanings[at] = "found_deviation" if is_found else "deviation"
        else:
            text = _NO_SIGN.format("nominal value" if self.is_measure else "reading")
            self.doubts[at] = Doubt(at, f"{self._name(at)} {text}", is_about_sign=True)

    def _is_near(self, at: int, anchor: int) -> bool:
        gap = size = 0.0
        for row in self.table.rows[:_JUDGED_ROWS]:
            one, other = spelling(row.cell(at)), spelling(row.cell(anchor))
            if one and other:
                a, b = (float(n.with_point or n.with_comma or 0) for n in (one, other))
                gap, size = gap + abs(a - b), size + abs(b)
        return gap < size / 5

    def _is_share(self, at: int) -> bool:
        return is_relative(unit_in(self.table.headings[at]) or "", self.unit)

    def _with(self, *meanings: Meaning) -> list[int]:
        return [at for at, meaning in self.meanings.items() if meaning in meanings]

    def _has(self, *meanings: Meaning) -> bool:
        return bool(self._with(*meanings))

    def _open(self, *meanings: Meaning) -> list[int]:
        return [at for at in self._with(*meanings) if at not in self.chosen]

    def _name(self, at: int) -> str:
        return quoted(self.table.column_name(at))

    def _doubt(self, at: int, predicate: str) -> None:
        self.doubts.setdefault(at, Doubt(at, f"{self._name(at)} {predicate}"))
