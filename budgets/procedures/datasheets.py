"""A procedure's datasheet: made from a template and an instrument model, and changed later."""

from collections.abc import Sequence

from budgets.methods import Method, parse_toml
from budgets.methods.builtin import template, template_keys, template_text
from budgets.methods.format.document import with_datasheet
from budgets.models import Procedure
from budgets.procedures.services import create_procedure, edit_draft, ranges_served
from equipment.analysis.proposal import propose_datasheet
from equipment.analysis.range_tables import as_json, datasheet_from_json
from equipment.analysis.ranges import DatasheetRow, Range
from equipment.instrument_models.services import revise_model
from equipment.models import InstrumentModel
from labcal.errors import Refusal
from labcal.models import User
from labcal.roles import Permission
from labcal.service import service


def datasheet_templates() -> dict[str, Method]:
    return {key: template(key) for key in template_keys() if template(key).accepts_datasheet}


def offered_rows(model: InstrumentModel) -> tuple[DatasheetRow, ...]:
    """The model's own test points, or else those that its ranges suggest."""
    return model.datasheet_rows or propose_datasheet(model.all_ranges)


@service(Permission.APPROVE)
def adopt_for_model(
    actor: User, key: str, model: InstrumentModel, code: str, rows: Sequence[DatasheetRow] = ()
) -> Procedure:
    """A draft of the template with the model's datasheet. It becomes the model's default."""
    model.refresh_from_db()
    text = _filled(template_text(key), rows or offered_rows(model), model.all_ranges, "template")
    draft = create_procedure(actor, code, text, template=key)
    reason = f"{draft.code} was made for this model."
    revise_model(actor, model, {"procedure_code": draft.code}, reason)
    return draft


@service(Permission.APPROVE)
def set_datasheet(
    actor: User, procedure: Procedure, rows: Sequence[DatasheetRow], revision: int | None = None
) -> Procedure:
    """Replace the datasheet of a draft. The rest of its text stays as it was written."""
    procedure.refresh_from_db()
    text = _filled(procedure.text, rows, ranges_served(procedure), "datasheet")
    return edit_draft(actor, procedure, text, revision)


def _filled(text: str, rows: Sequence[DatasheetRow], ranges: Sequence[Range], field: str) -> str:
    if not parse_toml(text).accepts_datasheet:
        raise Refusal("No test of this procedure takes its points from a datasheet.", field=field)
    if not rows:
        raise Refusal("Give at least one test point.", field="datasheet")
    try:
        filled = with_datasheet(text, datasheet_from_json(as_json(rows), ranges))
        parse_toml(filled)
    except Refusal as refusal:
        raise Refusal(refusal.message, field="datasheet") from refusal
    return filled
