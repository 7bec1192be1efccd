"""A row of a certificate's table as a point, whether it was pasted or imported."""

from collections.abc import Container
from dataclasses import dataclass
from decimal import Decimal

from equipment.analysis.history import Point, ResistancePoint, rounding_of
from equipment.standards.columns import PointColumns, is_relative
from equipment.standards.headings import AS_FOUND, Meaning, coverage_factor_in, parts_in, unit_in
from labcal import units
from labcal.errors import PartRefusal, Refusal
from labcal.numbers import written
from labcal.readers.cells import kind_of
from labcal.readers.grid import GridRow
from labcal.readers.quantities import Quantity
from labcal.readers.records import RecordTable

_TEXTS = ("channel", "function", "range", "conditions", "unit")
_VALUES: tuple[Meaning, ...] = (
    "reading", "nominal", "reference", "found_reading", "found_reference", "temperature",
)  # fmt: skip
_RESULTS: tuple[Meaning, ...] = ("reading", "reference", "correction", "error")
_BLANKS = ("", "-", "–", "—", "n/a")


@dataclass(frozen=True)
class _Figure:
    """A number in the point's unit, and how far rounding may have moved it."""

    value: Decimal
    rounding: Decimal

    def __sub__(self, other: "_Figure") -> "_Figure":
        return _Figure(self.value - other.value, self.rounding + other.rounding)

    def __neg__(self) -> "_Figure":
        return _Figure(0 - self.value, self.rounding)

    def __abs__(self) -> "_Figure":
        return _Figure(abs(self.value), self.rounding)

    def contradicts(self, other: "_Figure") -> bool:
        return abs(self.value - other.value) > self.rounding + other.rounding


class PointCells:
    """Reads rows in the certificate's `unit`; `k` holds where the table states none."""

    def __init__(self, table: RecordTable, columns: PointColumns, unit: str, k: str) -> None:
        self.table, self.columns, self.unit = table, columns, unit
        places = columns.places
        self.numbers = table.numbers([at for name, at in places.items() if name not in _TEXTS])
        stated = coverage_factor_in(table.headings[places["U"]]) if "U" in places else None
        self.k = Decimal(stated or k)

    def point(self, row: GridRow) -> Point:
        return _PointRow(self, row).point()

    def resistance(self, row: GridRow) -> ResistancePoint:
        return _PointRow(self, row).resistance()


class _PointRow:
    def __init__(self, cells: PointCells, row: GridRow) -> None:
        self.cells, self.row, self.places = cells, row, cells.columns.places
        self.is_measure = cells.columns.is_measure
        self.row_unit = self._text("unit")
        self.cell_unit = next(filter(None, map(self._unit_in_cell, _VALUES)), "")
        self.unit = self.row_unit or cells.unit
        is_keyed = self._text("function") or self._text("range")
        keeps_own = is_keyed or not units.convertible(self.cell_unit, self.unit)
        if self.cell_unit and keeps_own and not self.row_unit:
            self.unit = self.cell_unit

    def point(self) -> Point:
        if self._is_only_as_found():
            filled = {left: found for left, found in AS_FOUND.items() if not self._text(left)}
            moved = {left: self.places[f] for left, f in filled.items() if f in self.places}
            kept = {m: at for m, at in self.places.items() if m not in filled.values()}
            self.places = kept | moved
        reading, correction = self._as_left()
        as_found = self._as_found(reading, correction)
        U, found_U = self._uncertainty("U"), self._uncertainty("found_U")
        if U is None:
            raise self._lacks("has no expanded uncertainty in a column headed “U”.")
        k = self._plain("k")
        dof = None if self._text("dof").lower() in ("∞", "inf") else self._plain("dof")
        try:
            return Point(
                channel=self._text("channel"),
                function=self._text("function"),
                range=self._text_with_unit("range"),
                conditions=self._text_with_unit("conditions"),
                reading=reading.value,
                correction=correction.value,
                as_found=as_found.value if as_found else None,
                U=U,
                as_found_U=found_U if as_found else None,
                k=self.cells.k if k is None else k,
                dof=dof,
                unit="" if self.unit == self.cells.unit else self.unit,
            )
        except Refusal as refusal:
            raise self._fault(refusal.message) from None

    def resistance(self) -> ResistancePoint:
        self.row_unit = self.cell_unit = ""
        self.unit = "°C"
        temperature = self._figure("temperature" if "temperature" in self.places else "reference")
        self.unit = "ohm"
        resistance = self._figure("resistance")
        if temperature is None or resistance is None:
            raise self._lacks("needs a temperature and a resistance.")
        return ResistancePoint(
            temperature=temperature.value,
            resistance=resistance.value,
            U=self._uncertainty("U"),
            k=self._plain("k") or self.cells.k,
        )

    def _is_only_as_found(self) -> bool:
        """Whether the point was not adjusted, as against an as-left figure gone missing."""
        if any(self._text(m) and "left" in parts_in(self._heading(m)) for m in _RESULTS):
            return False
        if self._give_correction({m for m in self.places if self._text(m)}):
            return False
        blank = [m for m in _RESULTS if self._text(AS_FOUND[m]) and not self._text(m)]
        if self._give_correction(self.places):
            return any(meaning in self.places for meaning in blank)
        return bool(blank)

    def _give_correction(self, given: Container[Meaning]) -> bool:
        own = "reading" in given or (self.is_measure and "nominal" in given)
        return "correction" in given or "error" in given or (own and "reference" in given)

    def _as_left(self) -> tuple[_Figure, _Figure]:
        """The reading and its correction, from any two of reading, reference and correction."""
        reading, reference = self._figure("reading"), self._figure("reference")
        nominal = self._figure("nominal") or (None if reading else self._figure("temperature"))
        if nominal and self.is_measure:
            # A nominal value is exact, however few digits it is written with.
            reading = reading or _Figure(nominal.value, Decimal(0))
        calculated = reference - reading if reading and reference else None
        correction = self._agreed(calculated, "correction", "error", "deviation")
        if reading is None and reference and correction:
            reading = reference - correction
        if reading is None and reference and "reading" in self.places:
            raise self._lacks("has no reading, and a nominal value cannot stand in for it.")
        if (reading := reading or nominal) is None:
            raise self._lacks("has no reading or nominal value.")
        if correction:
            return reading, correction
        if reference is None:
            raise self._lacks("has no correction, error or reference value.")
        return reading, reference - reading

    def _as_found(self, reading: _Figure, correction: _Figure) -> _Figure | None:
        shown, reference = self._figure("found_reading"), self._figure("found_reference")
        calculated = None
        if shown or reference:
            true = reference or self._figure("reference") or reading - -correction
            calculated = true - (shown or reading)
        return self._agreed(calculated, "found_correction", "found_error", "found_deviation")

    def _agreed(
        self, calculated: _Figure | None, direct: Meaning, negated: Meaning, unsigned: Meaning
    ) -> _Figure | None:
        """The correction that every column gives."""
        correction, error, size = map(self._figure, (direct, negated, unsigned))
        if correction and error and correction.contradicts(-error):
            raise self._fault("a correction is the error with its sign changed.")
        stated = correction or (-error if error else None)
        if stated and calculated and stated.contradicts(calculated):
            own = "nominal value" if self.is_measure else "reading"
            raise self._fault(
                f"reference − {own} is {self._worded(calculated)}, but the table gives a "
                f"correction of {self._worded(stated)}. Check figures and sign."
            )
        agreed = stated or calculated
        if stated and calculated and self._share(direct if correction else negated):
            agreed = min(calculated, stated, key=lambda figure: figure.rounding)
        if size and agreed and abs(size).contradicts(abs(agreed)):
            raise self._fault(
                f"{self._worded(size)} contradicts the other columns, which give a correction "
                f"of {self._worded(agreed)}.",
                unsigned,
            )
        return agreed

    def _worded(self, figure: _Figure) -> str:
        return units.with_unit(written(figure.value, signed=True), self.unit)

    def _uncertainty(self, meaning: Meaning) -> Decimal | None:
        figure = self._figure(meaning)
        return figure.value if figure else None

    def _figure(self, meaning: Meaning) -> _Figure | None:
        if (number := self._plain(meaning)) is None:
            return None
        try:
            if share := self._share(meaning):
                return self._of_value(meaning, number, share)
            own = self._own_unit(meaning) or self._assumed_unit()
            convert = units.convert if meaning in _VALUES else units.convert_difference
            rounding = units.convert_difference(rounding_of(number), own, self.unit)
            return _Figure(convert(number, own, self.unit), rounding)
        except PartRefusal:
            raise
        except Refusal as refusal:
            raise self._fault(refusal.message, meaning) from None

    def _share(self, meaning: Meaning) -> str:
        """The unit of a relative figure, such as %, or nothing for an absolute one."""
        if meaning in _VALUES:
            return ""
        own, parts = self._own_unit(meaning), set(parts_in(self._heading(meaning)))
        if "relative" in parts and not own:
            raise Refusal("Say whether this relative figure is in % or ppm.")
        is_said = own in ("%", "ppm") and parts & {"relative", "reading", "range", "span"}
        return own if is_said or is_relative(own, self.unit) else ""

    def _of_value(self, meaning: Meaning, number: Decimal, share: str) -> _Figure:
        parts = set(parts_in(self._heading(meaning)))
        if parts & {"range", "span"}:
            raise Refusal("A share of the range cannot be read. Give it in the point's unit.")
        order: list[Meaning] = ["reference", "reading", "nominal", "resistance"]
        if "reading" in parts or self.is_measure:
            order = ["reading", "nominal", "reference"]
        if meaning in AS_FOUND.values():
            order = [name for left in order for name in (AS_FOUND.get(left, left), left)]
        if self._text("resistance"):
            order = ["resistance"]
        base = next(filter(None, map(self._figure, order)), None)
        is_size = meaning in ("U", "found_U")
        if base is None or (is_size and not base.value):
            raise Refusal(f"A figure in {share} needs a value other than zero to be a share of.")
        part = units.convert_difference(Decimal(1), share, "")
        value = number * part * (abs(base.value) if is_size else base.value)
        # Laboratories differ on whether it is a share of the reading or of the reference.
        rounding = rounding_of(number) * part * abs(base.value) + abs(value * number * part)
        return _Figure(Decimal(f"{value.normalize() + 0:f}"), rounding)

    def _assumed_unit(self) -> str:
        own, usual = self.cell_unit, self.cells.unit
        if own and not self.row_unit and units.unit_symbol(own) != units.unit_symbol(usual):
            raise Refusal(f"This may be in {own} or in {usual}. Add its unit.")
        return self.unit

    def _own_unit(self, meaning: Meaning) -> str:
        return self._unit_in_cell(meaning) or unit_in(self._heading(meaning)) or ""

    def _unit_in_cell(self, meaning: Meaning) -> str:
        if (quantity := self._quantity(meaning)) is None:
            return ""
        at = self.places[meaning]
        beside = self.row.cell(at + 1) if at in self.cells.columns.own_units else ""
        return quantity.unit or str(beside)

    def _plain(self, meaning: Meaning) -> Decimal | None:
        quantity = self._quantity(meaning)
        return Decimal(quantity.text) if quantity else None

    def _quantity(self, meaning: Meaning) -> Quantity | None:
        if not self._text(meaning):
            return None
        at = self.places[meaning]
        cell = self.row.cell(at)
        if cell.startswith(("±", "+/-")):
            if meaning not in ("U", "found_U"):
                raise self._fault("A figure with ± has no sign, as an uncertainty has.", meaning)
            cell = cell.removeprefix("+/-").lstrip("± ")
        try:
            return self.cells.numbers.read(cell, at)
        except Refusal as refusal:
            raise self._fault(refusal.message, meaning) from None

    def _heading(self, meaning: Meaning) -> str:
        return self.cells.table.headings[self.places[meaning]] if meaning in self.places else ""

    def _text(self, meaning: Meaning) -> str:
        text = str(self.row.cell(self.places[meaning])) if meaning in self.places else ""
        return "" if text.lower() in _BLANKS else text

    def _text_with_unit(self, meaning: Meaning) -> str:
        text = self._text(meaning)
        if not (kind_of(text).is_number and text[-1].isdigit()):
            return text
        at = self.places[meaning]
        beside = self.row.cell(at + 1) if at in self.cells.columns.own_units else ""
        return f"{text} {beside or unit_in(self._heading(meaning)) or ''}".strip()

    def _lacks(self, predicate: str) -> Refusal:
        return PartRefusal(f"Row {self.row.number} {predicate}", f"The row {predicate}")

    def _fault(self, problem: str, meaning: Meaning | None = None) -> Refusal:
        column = self.cells.table.column_name(self.places[meaning]) if meaning else ""
        where = ", ".join(filter(None, (f"Row {self.row.number}", column)))
        return PartRefusal(f"{where}: {problem}", problem, part=column)
