"""Reading one row of a register as the fields of an item."""

from collections.abc import Callable
from functools import partial

from equipment.imports.mapped_table import MappedTable, chosen
from equipment.imports.measuring import Measuring
from equipment.models import Equipment
from equipment.register.lists_as_text import parse_channels, parse_properties, parse_ranges
from labcal.readers.grid import GridRow

_LINES = (
    *("asset_tag", "name", "kind", "maker", "model", "serial", "firmware"),
    *("location", "custodian", "other_ranges", "drift_basis"),
)
_STATUSES = {
    "in_service": "active|in use|ok|available|calibrated|aktiv|in betrieb",
    "out_for_calibration": "at calibration|in calibration|sent for calibration|out for cal",
    "quarantined": "quarantine|out of service|do not use|blocked|defective|broken|gesperrt",
    "lost": "missing|verloren",
    "retired": "scrapped|disposed|decommissioned|obsolete|sold|ausgemustert",
}
_USES = {
    "item": "instrument|equipment|device|uut|dut|prufling",
    "standard": "reference|master|working standard|normal",
    "auxiliary": "aux|auxiliary equipment|support",
}


def _is_yes(text: str) -> bool:
    spellings = {"yes": "true|y|x|1|ja", "no": "false|n|0|nein"}
    return chosen(text, spellings, {"yes": "yes", "no": "no"}) == "yes"


_PARSERS: dict[str, Callable[[str], object]] = {
    "status": partial(chosen, spellings=_STATUSES, labels=dict(Equipment.Status.choices)),
    "use": partial(chosen, spellings=_USES, labels=dict(Equipment.Use.choices)),
    "drift_method": partial(chosen, spellings={}, labels=dict(Equipment.DriftMethod.choices)),
    "drift_scale": partial(chosen, spellings={}, labels=dict(Equipment.DriftScale.choices)),
    "used_by": partial(chosen, spellings={}, labels=dict(Equipment.UsedBy.choices)),
    "ranges": parse_ranges,
    "discrete": _is_yes,
    "channels": parse_channels,
    "properties": parse_properties,
}


def one_line(text: str) -> str:
    return " ".join(text.split())


def read_fields(
    mapped: MappedTable, measuring: Measuring, row: GridRow, registered: Equipment | None
) -> dict[str, object]:
    """The fields for which the row has a value."""
    fields: dict[str, object] = {name: one_line(mapped.text(row, name)) for name in _LINES}
    for name, parse in _PARSERS.items():
        if text := mapped.value(row, name):
            with mapped.reading(row, name):
                fields[name] = parse(text)
    with mapped.reading(row, "acquired_on"):
        fields["acquired_on"] = mapped.day(row, "acquired_on")
    fields |= measuring.read(row, registered.unit if registered else "")
    fields["notes"] = _notes(mapped, row)
    return {name: value for name, value in fields.items() if value not in ("", None)}


def _notes(mapped: MappedTable, row: GridRow) -> str:
    """Several columns can go into the notes, each under its heading."""
    places = [at for at, target in enumerate(mapped.targets) if target == "notes"]
    return "\n".join(
        f"{mapped.names[at]}: {row.cell(at)}" if len(places) > 1 else str(row.cell(at))
        for at in places
        if row.cell(at)
    )
