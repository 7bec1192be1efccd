import json
from collections.abc import Mapping

from budgets.calculator.presentation import headline
from budgets.engine import evaluate, result_to_json
from budgets.engine.document import FORMAT_VERSION, plain_document
from budgets.models import SavedBudget
from labcal.audit import trail
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require, required_text, writing


def prepare_budget(
    actor: User, document: Mapping[str, object], title: str, procedure: str = "", notes: str = ""
) -> SavedBudget:
    """Evaluate a budget into a record that is not stored yet."""
    document = {"format": FORMAT_VERSION, **document, "title": title}
    result = evaluate(document)
    return SavedBudget(
        title=title,
        procedure=procedure,
        notes=notes,
        prepared_by=actor,
        reported=headline(result),
        document_json=json.dumps(plain_document(document)),
        answer_json=json.dumps(result_to_json(result)),
    )


def save_budget(
    actor: User, document: Mapping[str, object], title: str, procedure: str = "", notes: str = ""
) -> SavedBudget:
    require(actor, Permission.CALIBRATE)
    budget = prepare_budget(actor, document, required_text(title, "title"), procedure, notes)
    with writing():
        return trail.create(actor, "budget.saved", budget)
