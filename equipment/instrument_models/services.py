"""Adding and revising instrument models, and carrying them between labs as files."""

import json
from collections.abc import Mapping

from equipment.analysis.first_range import range_fields
from equipment.analysis.range_tables import as_json, datasheet_from_json
from equipment.instrument_models.items import checked_ranges, find_model
from equipment.models import InstrumentModel, ModelRevision
from equipment.models.instrument_model import MODEL_FIELDS
from labcal.audit import trail
from labcal.errors import Refusal
from labcal.models import User
from labcal.roles import Permission
from labcal.service import required_text, service

FILE_KIND = {"labcal": "instrument model", "format": 1}
_TYPES = {"every": (int, type(None)), "ranges": (list,), "datasheet": (list,)}


@service(Permission.EDIT_REGISTER)
def add_model(actor: User, /, reason: str = "", **fields: object) -> InstrumentModel:
    model = InstrumentModel(**fields | _tables(fields))
    trail.create(actor, "instrument_model.added", model, reason=reason)
    _keep_revision(actor, model, reason)
    return model


@service(Permission.EDIT_REGISTER)
def revise_model(
    actor: User,
    model: InstrumentModel,
    changes: Mapping[str, object],
    reason: str,
    revision: int | None = None,
) -> InstrumentModel:
    """The items that use the model's ranges follow it. Stored results keep their own facts."""
    reason = required_text(reason)
    model.refresh_from_db()
    number, old = model.revision, range_fields(model.all_ranges)
    changes = {**changes, **_tables({**model.content, **changes})}
    trail.change(
        actor, "instrument_model.revised", model, changes, revision=revision, reason=reason
    )
    if model.revision != number:
        _keep_revision(actor, model, reason)
    if (new := range_fields(model.all_ranges)) != old:
        why = f"Revision {model.revision} of {model}: {reason}"
        figures = {name: text for name, text in old.items() if name != "unit"}
        for item in model.equipment.filter(**figures):
            if not item.ranges and (item.unit == old["unit"] or not any(figures.values())):
                followed = new if old["unit"] or new["unit"] else new | {"unit": item.unit}
                trail.change(actor, "equipment.changed", item, followed, reason=why)
    return model


@service(Permission.EDIT_REGISTER)
def import_model(actor: User, content: bytes, reason: str = "") -> InstrumentModel:
    """Add the model in a file. With a reason, it revises one that is entered already."""
    fields = _read_file(content)
    known = find_model(str(fields["maker"]), str(fields["model"]))
    if known and not reason.strip():
        raise Refusal(f"{known} is entered already. Give a reason to revise it.", field="reason")
    if known:
        return revise_model(actor, known, fields, reason)
    return add_model(actor, reason, **fields)


def model_file(model: InstrumentModel) -> bytes:
    return json.dumps(FILE_KIND | model.content, ensure_ascii=False, indent=2).encode()


def _read_file(content: bytes) -> dict[str, object]:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("labcal") != FILE_KIND["labcal"]:
        raise Refusal("This is not an instrument model exported from LabCal.", field="file")
    if document.get("format") != FILE_KIND["format"]:
        raise Refusal("The file is in a format that this release does not know.", field="file")
    fields = {name: value for name, value in document.items() if name not in FILE_KIND}
    for name, value in fields.items():
        if name not in MODEL_FIELDS or type(value) not in _TYPES.get(name, (str,)):
            raise Refusal(
                f"The file's {name[:40]!r} is unknown or of the wrong type.", field="file"
            )
    return InstrumentModel().content | fields


def _tables(fields: Mapping[str, object]) -> dict[str, object]:
    ranges = checked_ranges(fields.get("ranges", []))
    try:
        datasheet = datasheet_from_json(fields.get("datasheet", []), ranges)
    except Refusal as refusal:
        raise Refusal(refusal.message, field="datasheet") from None
    return {"ranges": as_json(ranges), "datasheet": as_json(datasheet)}


def _keep_revision(actor: User, model: InstrumentModel, reason: str) -> None:
    kept = ModelRevision(
        instrument_model=model,
        number=model.revision,
        reason=reason,
        revised_by=actor,
        **model.content,
    )
    trail.create(actor, "model_revision.kept", kept, reason=reason)
