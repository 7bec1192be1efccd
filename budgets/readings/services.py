"""Saving readings. Nothing is overwritten: a correction or an exclusion adds a row."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from budgets.methods.cells import MOST_AT_ONCE, Cell, CellValue
from budgets.methods.format.choices import chosen
from budgets.models import Reading, ReadingImport, Run
from budgets.runs.addresses import cell_title, choices_at, owner_of, require_cell, series_title
from budgets.runs.current_readings import bears_on, own_and_shared, standing
from budgets.runs.guards import note_contributor, refuse_if_issued, require_state
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.models import User
from labcal.numbers import decimal_text
from labcal.roles import Permission
from labcal.service import service

LONGEST_REASON = 500
LARGEST_COUNT = 10**9


@service(Permission.CALIBRATE)
def save_readings(
    actor: User,
    run: Run,
    entries: Sequence[CellValue],
    *,
    source: ReadingImport | None = None,
    origins: Mapping[Cell, str] | None = None,
) -> list[Reading]:
    """Save all the entries or none, and give the row that now stands in the cell of each.

    An entry that says what its cell holds already changes nothing, so a retry is safe. A refusal's
    field names the entry, as in "readings.3.value".
    """
    require_state(run, Run.State.OPEN)
    if not run.is_inspected:
        raise Refusal(f"Inspect {run.equipment.asset_tag} before taking readings.")
    if len(entries) > MOST_AT_ONCE:
        raise Refusal(f"Save at most {MOST_AT_ONCE} readings at once.", field="readings")
    recorder = _Recorder(actor, run, entries)
    rows = []
    for position, entry in enumerate(entries):
        try:
            rows.append(recorder.enter(entry))
        except Refusal as refusal:
            field = ".".join(filter(None, ("readings", str(position), refusal.field)))
            raise type(refusal)(refusal.message, field=field) from refusal
    if new := [row for row in rows if row.pk is None]:
        note_contributor(actor, run.sitting)
    for row in new:
        row.source, row.origin = source, (origins or {}).get(row.cell, "")
    for (action, reason), alike in groupby(new, lambda row: (_action(row), row.reason)):
        trail.create_many(actor, action, list(alike), reason=reason)
    return rows


def _action(row: Reading) -> str:
    if row.replaces_id is None:
        return "reading.entered"
    return "reading.excluded" if row.excluded else "reading.corrected"


class _Recorder:
    """The cells at the points that the entries touch, as the entries change them."""

    def __init__(self, actor: User, run: Run, entries: Iterable[CellValue]) -> None:
        self.actor, self.run = actor, run
        cells = [entry.cell for entry in entries]
        stored = own_and_shared(run).filter(
            test__in={cell.test for cell in cells},
            point__in={cell.point for cell in cells},
        )
        self.rows = {cell: row for (_, cell), row in standing(stored).items()}
        self.counted: dict[Cell, set[int | None]] = defaultdict(set)
        for row in self.rows.values():
            self._count(row)
        self.entered: set[Cell] = set()

    @cached_property
    def issued(self) -> list[Run]:
        return list(self.run.sitting.runs.filter(state=Run.State.ISSUED))

    def enter(self, entry: CellValue) -> Reading:
        cell, old = entry.cell, self.rows.get(entry.cell)
        if not (entry.excluded and old):
            require_cell(self.run, cell)
        if cell in self.entered:
            raise Refusal(f"{cell_title(self.run, cell)} is given twice.")
        self.entered.add(cell)
        row = self._row(entry, old)
        if old and _content(old) == _content(row):
            return old
        self._require_seen(entry, old)
        if old and not row.reason:
            raise Refusal("Give a reason for changing a saved reading.", field="reason")
        if row.run_id is None:
            affected = (other for other in self.issued if bears_on(row, other))
            refuse_if_issued(affected, "this shared reading")
        self._count(row)
        if None in (counted := self.counted[cell.at(None)]) and len(counted) > 1:
            raise Refusal(
                f"{series_title(self.run, cell)} holds either single readings or their mean, s "
                "and n. Exclude what it holds now first."
            )
        return row

    def _count(self, row: Reading) -> None:
        counted = self.counted[row.cell.at(None)]
        (counted.discard if row.excluded else counted.add)(row.index)

    def _row(self, entry: CellValue, old: Reading | None) -> Reading:
        if not entry.excluded:
            words = choices_at(self.run, entry.cell)
            value, s, n = _choice(entry, words) if words else _numbers(entry)
        elif old:
            value, s, n = old.value, old.s, old.n
        else:
            raise Refusal("There is no reading to exclude here.", field="excluded")
        if len(reason := entry.reason.strip()) > LONGEST_REASON:
            raise Refusal(f"A reason has at most {LONGEST_REASON} characters.", field="reason")
        return Reading(
            sitting=self.run.sitting,
            run_id=owner_of(self.run, entry.cell),
            **vars(entry.cell),
            value=value,
            s=s,
            n=n,
            excluded=entry.excluded,
            replaces=old,
            reason=reason,
            entered_by=self.actor,
        )

    def _require_seen(self, entry: CellValue, old: Reading | None) -> None:
        if entry.replaces == (old.pk if old else None):
            return
        title = cell_title(self.run, entry.cell)
        if old is None:
            raise Conflict(f"{title} holds no reading to replace.", field="replaces")
        verb = "excluded" if old.excluded else "entered"
        raise Conflict(
            f"{title} is not as you last saw it: {old.entered_by} {verb} {old.text}.",
            field="replaces",
        )


def _content(row: Reading) -> tuple[str, str, int | None, bool]:
    return row.value, row.s, row.n, row.excluded


def _choice(entry: CellValue, words: tuple[str, ...]) -> tuple[str, str, None]:
    if entry.cell.index is None or entry.s or entry.n is not None:
        raise Refusal("This series takes single choices, each with its index.", field="index")
    return chosen(entry.value, words, "value"), "", None


def _numbers(entry: CellValue) -> tuple[str, str, int | None]:
    value = _stored_text(entry.value, "value")
    if entry.cell.index is not None:
        if entry.s or entry.n is not None:
            raise Refusal("A series given as mean, s and n has no index.", field="index")
        return value, "", None
    if entry.n is None:
        raise Refusal("Give the reading's index, or s and n for a whole series.", field="index")
    if Decimal(s := _stored_text(entry.s, "s")) < 0:
        raise Refusal("A standard deviation cannot be negative.", field="s")
    if not 2 <= entry.n <= LARGEST_COUNT:
        raise Refusal(f"The count n lies between 2 and {LARGEST_COUNT}.", field="n")
    return value, s, entry.n


def _stored_text(typed: str, field: str) -> str:
    # Twice: written out without its exponent, a number can outgrow the limit on its length.
    return decimal_text(decimal_text(typed, field=field), field=field)
