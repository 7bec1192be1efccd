"""Reading one row of a register as the fields of an item."""

from collections.abc import Callable
from functools import partial

from equipment.imports.mapped_table import MappedTable
from equipment.imports.words import chosen, is_blank, one_line
from equipment.models import Equipment
from equipment.register.lists_as_text import parse_channels, parse_properties, parse_ranges
from equipment.register.tables import OWN_FIELD
from labcal.errors import Refusal
from labcal.readers.cells import quoted
from labcal.readers.grid import GridRow

_LINES = (
    *("asset_tag", "name", "kind", "maker", "model", "serial", "firmware"),
    *("location", "custodian", "other_ranges", "drift_basis"),
)
_STATUSES = {
    "in_service": "active|in use|ok|available|calibrated|aktiv|in betrieb",
    "out_for_calibration": "at calibration|sent for calibration|out for cal",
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


def read_fields(
    mapped: MappedTable, row: GridRow, registered: Equipment | None
) -> dict[str, object]:
    """The fields for which the row has a value, but for what it says about measuring."""
    fields: dict[str, object] = {name: one_line(mapped.text(row, name)) for name in _LINES}
    for name, parse in _PARSERS.items():
        if text := mapped.value(row, name):
            with mapped.reading(row, name):
                fields[name] = parse(text)
    with mapped.reading(row, "acquired_on"):
        fields["acquired_on"] = mapped.day(row, "acquired_on")
    if not (fields["name"] or registered):
        fields["name"] = _made_name(mapped, row)
    if own := _own_fields(mapped, row):
        fields["own_fields"] = (registered.own_fields if registered else {}) | own
    fields["notes"] = _notes(mapped, row)
    return {name: value for name, value in fields.items() if value not in ("", None)}


def ask_for_names(mapped: MappedTable, row: GridRow) -> None:
    """For a row that has no name, and nothing to make one from."""
    if "name_from" in mapped.answers:
        return
    known = [mapped.heading(t) for t in ("kind", "maker", "model") if mapped.value(row, t)]
    others = [
        name
        for at, name in enumerate(mapped.names)
        if mapped.targets[at] in ("", "own_field") and any(map(str.isalpha, row.cell(at)))
    ]
    choices = {
        headings: f"{headings}: {quoted(_joined(mapped, row, headings))}"
        for headings in (" + ".join(known), *known, *others, mapped.heading("asset_tag"))
        if headings
    }
    question = f"Row {row.number} has no name. What shall such items be named from?"
    mapped.ask("name_from", question, choices)


def _made_name(mapped: MappedTable, row: GridRow) -> str:
    headings = mapped.answers.get("name_from")
    return _joined(mapped, row, headings) if headings else ""


def _joined(mapped: MappedTable, row: GridRow, headings: str) -> str:
    names = [headings] if headings in mapped.names else map(str.strip, headings.split("+"))
    cells = []
    for name in names:
        if name not in mapped.names:
            raise Refusal(f"The file has no column {quoted(name)} to make a name from.")
        cells.append(row.cell(mapped.names.index(name)))
    return one_line(" ".join(cell for cell in cells if not is_blank(cell)))


def _own_fields(mapped: MappedTable, row: GridRow) -> dict[str, str]:
    return {
        name.removeprefix(OWN_FIELD).replace("=", "-")[:100].strip(): one_line(row.cell(at))
        for at, name in enumerate(mapped.names)
        if mapped.targets[at] == "own_field" and row.cell(at)
    }


def _notes(mapped: MappedTable, row: GridRow) -> str:
    """Several columns can go into the notes, each under its heading."""
    places = [at for at, target in enumerate(mapped.targets) if target == "notes"]
    return "\n".join(
        f"{mapped.names[at]}: {row.cell(at)}" if len(places) > 1 else str(row.cell(at))
        for at in places
        if row.cell(at)
    )
