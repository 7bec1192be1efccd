"""Importing an equipment register: what each row would do, and doing it."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field
from functools import partial

from django.core.exceptions import ValidationError
from django.db.models import Model

from equipment.analysis import periods
from equipment.analysis.range_tables import as_json
from equipment.history.due_rules import as_entered
from equipment.history.status import change_status, open_to
from equipment.imports.conflicts import ROWS_IN_A_TURN, changeable_rows
from equipment.imports.intervals import read_schedule
from equipment.imports.item_rows import rows_by_item
from equipment.imports.mapped_table import MappedTable, items_by_tag
from equipment.imports.measuring import Measuring
from equipment.imports.preview import SHOWN_ROWS, Counts
from equipment.imports.register_rows import ask_for_names, read_fields
from equipment.imports.targets import LABELS
from equipment.imports.words import one_line
from equipment.instrument_models.items import changes_for_ranges, checked_ranges, take_from_model
from equipment.models import Customer, Equipment, InstrumentModel, Schedule
from equipment.models.instrument_model import model_key
from equipment.register.services import register_many, update_equipment
from equipment.schedules.services import add_schedule, update_schedule
from labcal.audit.batches import Staging
from labcal.lab.clock import lab_today
from labcal.models import User
from labcal.numbers import written
from labcal.readers.grid import GridRow

_SCHEDULE_TARGETS = {"every": "interval", "first_due_on": "due_on"}
_LINKS = ("owner", "part_of", "equipment", "instrument_model")


@dataclass
class RegisterLine:
    row: GridRow
    item: Equipment
    """As the row would leave it."""
    registered: Equipment | None
    schedule: Schedule | None
    changes: dict[str, object] = field(default_factory=dict)
    schedule_changes: dict[str, object] = field(default_factory=dict)

    @property
    def differs(self) -> bool:
        return bool(self.changes or self.schedule_changes)


class RegisterPlan:
    headings = (
        *("Row", "Action", "Asset tag", "Name", "Owner", "Status"),
        *("Range", "Resolution", "Tolerance", "Interval", "Due"),
    )

    def __init__(self, actor: User, mapped: MappedTable) -> None:
        self._actor, self._mapped, self._today = actor, mapped, lab_today()
        self._updates = mapped.answers.get("existing") == "update"
        self._customers = {c.name.casefold(): c for c in Customer.objects.all()}
        self._models = {model.key: model for model in InstrumentModel.objects.all()}
        rows = mapped.table.rows
        tags = (mapped.text(row, target) for row in rows for target in ("asset_tag", "part_of"))
        self._registered = items_by_tag(tags, "schedules")
        measuring = Measuring(mapped)
        self._lines: dict[str, RegisterLine] = {}
        for of_one_item in rows_by_item(mapped):
            self._add(of_one_item, measuring)
        for line in self._lines.values():
            self._join_set(line)
        self._check_depth_of_sets()

    @property
    def counts(self) -> Counts:
        new = sum(not line.registered for line in self._lines.values())
        differing = sum(line.differs for line in self._lines.values())
        updated, kept = (differing, 0) if self._updates else (0, differing)
        return Counts(new, updated, len(self._lines) - new - differing, kept)

    def notes(self) -> Iterable[str]:
        if names := [customer.name for customer in self._new_customers()]:
            more = f" and {len(names) - 10} more" if len(names) > 10 else ""
            yield f"New customers: {', '.join(names[:10])}{more}."

    def rows(self) -> Iterable[tuple[str, ...]]:
        """The first rows, those that differ from the register before the others."""
        lines = sorted(self._lines.values(), key=lambda x: (not x.differs, bool(x.registered)))
        for line in lines[:SHOWN_ROWS]:
            item, schedule = line.item, line.schedule
            resolution = (
                f"{written(item.resolution)} {item.unit}".strip() if item.resolution else ""
            )
            yield (
                *(str(line.row.number), self._action(line), item.asset_tag, item.name),
                *(str(item.owner or ""), item.get_status_display()),
                *(_ranges_in_words(item) or (item.range_text, resolution, item.tolerance_text)),
                *((schedule.interval, str(as_entered(schedule).on)) if schedule else ("", "")),
            )

    def stage(self, staged: Staging, reason: str) -> list[Equipment]:
        """Gives the registered items on whose present state the outcome rests."""
        staged.create_many(self._actor, "customer.added", self._new_customers(), reason=reason)
        lines = self._lines.values()
        new = [line for line in lines if not line.registered]
        register_many(self._actor, staged, [(line.item, line.schedule) for line in new], reason)
        updated = [line for line in lines if line.differs and self._updates]
        for start in range(0, len(updated), ROWS_IN_A_TURN):
            turn = updated[start : start + ROWS_IN_A_TURN]
            linked = [v for line in turn for v in line.changes.values() if isinstance(v, Model)]
            rows = changeable_rows([line.item for line in turn])
            staged.rehearse(partial(self._update_all, turn, reason), rows, after=linked)
        sets = [line.item.part_of for line in (*new, *updated) if line.item.part_of]
        return [*(line.item for line in updated), *sets]

    def _add(self, rows: list[GridRow], measuring: Measuring) -> None:
        mapped, row = self._mapped, rows[0]
        key = one_line(mapped.text(row, "asset_tag")).casefold()
        if not key or key in self._lines:
            twin = key and f"Row {self._lines[key].row.number} has the same asset tag."
            mapped.fault(row, "asset_tag", twin or "The asset tag is missing.")
            return
        registered = self._registered.get(key)
        figures, ranges = measuring.read(rows, registered.unit if registered else "")
        fields = read_fields(mapped, row, registered) | {n: v for n, v in figures.items() if v}
        if owner := self._owner(row):
            fields["owner"] = owner
        item = copy(registered) if registered else Equipment()
        if registered:
            del fields["asset_tag"]
        for name, value in fields.items():
            setattr(item, name, value)
        current = _calibration_schedule(registered) if registered else None
        model = None if registered else self._models.get(model_key(item.maker, item.model))
        if model:
            take_from_model(item, model)
        if ranges:
            with mapped.reading(row, "range"):
                listed = [*as_json(ranges), *(item.ranges if "ranges" in fields else ())]
                fields |= (of_ranges := changes_for_ranges(item, checked_ranges(listed)))
                vars(item).update(of_ranges)
        if not item.name:
            ask_for_names(mapped, row)
        if model and model.every:
            current = Schedule(every=model.every, period=model.period)
        schedule = read_schedule(mapped, row, has_one=current)
        line = RegisterLine(row, item, registered, schedule if registered else schedule or current)
        if registered:
            line.changes = {n: v for n, v in fields.items() if v != getattr(registered, n)}
            line.schedule_changes = _schedule_changes(current, line.schedule)
        self._validate(line)
        self._lines[key] = line

    def _owner(self, row: GridRow) -> Customer | None:
        name = one_line(self._mapped.value(row, "owner"))
        if name and name.casefold() not in self._customers:
            self._customers[name.casefold()] = Customer(name=name)
            self._complain(row, self._customers[name.casefold()], {"name": "owner"})
        return self._customers.get(name.casefold())

    def _validate(self, line: RegisterLine) -> None:
        if schedule := line.schedule:
            if schedule.last_done_on and schedule.last_done_on > self._today:
                self._mapped.fault(line.row, "last_done_on", "This day lies in the future.")
            schedule.first_due_on = schedule.first_due_on or (
                None if schedule.last_done_on else self._today
            )
            self._complain(line.row, schedule, _SCHEDULE_TARGETS)
        if line.registered and not (line.changes and self._updates):
            return
        both_ends = "range" in self._mapped.places
        self._complain(line.row, line.item, {"range_max": "range"} if both_ends else {})
        status = line.changes.get("status")
        if status and line.registered and status not in open_to(self._actor, line.registered):
            message = "Only a quality manager returns a quarantined item to service."
            self._mapped.fault(line.row, "status", message)

    def _complain(self, row: GridRow, record: Model, targets: dict[str, str]) -> None:
        """The model's own validation, less the parts that take a query each."""
        try:
            record.full_clean(_LINKS, validate_unique=False, validate_constraints=False)
        except ValidationError as error:
            for name, messages in error.message_dict.items():
                self._mapped.fault(row, targets.get(name, name), " ".join(messages))

    def _join_set(self, line: RegisterLine) -> None:
        if not (tag := one_line(self._mapped.value(line.row, "part_of"))):
            return
        listed = self._lines.get(tag.casefold())
        whole = self._registered.get(tag.casefold()) or (listed.item if listed else None)
        if whole is None or listed is line:
            cause = "is the item itself" if whole else "is neither registered nor in the file"
            self._mapped.fault(line.row, "part_of", f"The set {tag} {cause}.")
        elif not whole.pk or whole.pk != line.item.part_of_id:
            line.item.part_of = whole
            if line.registered:
                line.changes["part_of"] = whole

    def _check_depth_of_sets(self) -> None:
        for line in self._lines.values():
            if line.registered and "part_of" not in line.changes:
                continue
            if whole := line.item.part_of:
                listed = self._lines.get(whole.asset_tag.casefold())
                nested = (listed.item if listed else whole).part_of
                if nested or (line.registered and line.registered.members.exists()):
                    self._mapped.fault(line.row, "part_of", "A set cannot be a member of a set.")

    def _new_customers(self) -> list[Customer]:
        lines = (x for x in self._lines.values() if self._updates or not x.registered)
        owners = {id(line.item.owner): line.item.owner for line in lines}
        return [owner for owner in owners.values() if owner and not owner.pk]

    def _action(self, line: RegisterLine) -> str:
        if not line.differs:
            return "Unchanged" if line.registered else "New"
        names = [*line.changes, *(["interval"] if line.schedule_changes else [])]
        labels = {**LABELS["register"], "interval": "Schedule", "own_fields": "Own fields"}
        listed = ", ".join(labels[name].lower() for name in names)
        return f"Update {listed}" if self._updates else f"Left as it is; differs in {listed}"

    def _update_all(self, lines: Iterable[RegisterLine], reason: str) -> None:
        for line in lines:
            if line.registered:
                self._update(line, line.registered, reason)

    def _update(self, line: RegisterLine, item: Equipment, reason: str) -> None:
        changes = dict(line.changes)
        status = changes.pop("status", None)
        current = _calibration_schedule(item)
        update_equipment(self._actor, item, changes, item.revision, reason)
        if status:
            change_status(self._actor, item, str(status), reason)
        if current and line.schedule_changes:
            update_schedule(self._actor, current, line.schedule_changes, current.revision, reason)
        elif line.schedule_changes:
            add_schedule(self._actor, item, **line.schedule_changes)


def _ranges_in_words(item: Equipment) -> tuple[str, ...]:
    """Range, resolution and tolerance of the first few, if the item lists ranges."""
    ranges = item.all_ranges[:5] if item.ranges else ()
    cells = [
        (str(row), row.resolution and f"{written(row.resolution)} {row.unit}", row.specification)
        for row in ranges
    ]
    return tuple("; ".join(filter(None, column)) for column in zip(*cells, strict=True))


def _calibration_schedule(item: Equipment) -> Schedule | None:
    schedules = item.schedules.all()
    return next((s for s in schedules if s.is_active and s.kind == s.Kind.CALIBRATION), None)


def _schedule_changes(current: Schedule | None, read: Schedule | None) -> dict[str, object]:
    """A file's dates count only if they are news: the item's own history may have moved on."""
    if read is None:
        return {}
    interval: dict[str, object] = {"every": read.every, "period": read.period}
    dates: dict[str, object] = {
        "last_done_on": read.last_done_on,
        "first_due_on": read.first_due_on,
    }
    if current is None:
        return interval | dates
    same = periods.length(current.every, current.period) == periods.length(read.every, read.period)
    changes = {} if same else interval
    known, last = current.counted_from, read.last_done_on
    is_later = last and (not known or last > known)
    is_moved = (
        last == known == current.last_done_on
        and read.first_due_on
        and read.first_due_on not in (current.first_due_on, current.due_on)
    )
    return changes | dates if is_later or is_moved else changes
