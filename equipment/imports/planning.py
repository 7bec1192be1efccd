"""Reading a file to the point where only the writing is left."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from equipment.imports.answers import checked_answers
from equipment.imports.history import HistoryPlan
from equipment.imports.mapped_table import MappedTable
from equipment.imports.preview import SHOWN_PROBLEMS, ImportPreview, Problem
from equipment.imports.register import RegisterPlan
from labcal.errors import Forbidden, Refusal
from labcal.models import User
from labcal.readers.options import Unclear

Plan = RegisterPlan | HistoryPlan
_PLANS: dict[str, type[Plan]] = {"register": RegisterPlan, "history": HistoryPlan}


class Planned(NamedTuple):
    answers: dict[str, str]
    mapping: dict[str, str]
    preview: ImportPreview
    plan: Plan | None = None
    """Only if no question or fault stands in its way."""


def plan_import(
    actor: User, kind: str, content: bytes, answers: Mapping[str, str], mapping: Mapping[str, str]
) -> Planned:
    """Nothing is written. A file that cannot be read as a table at all is refused."""
    given = checked_answers(kind, answers)
    try:
        mapped = MappedTable(kind, content, given, mapping)
    except Unclear as unclear:
        return Planned(given, dict(mapping), ImportPreview(question=unclear.question))
    return Planned(given, dict(mapping), *_previewed(actor, mapped))


def _previewed(actor: User, mapped: MappedTable) -> tuple[ImportPreview, Plan | None]:
    preview = ImportPreview(columns=mapped.columns, notes=(*mapped.table.notes, *_left_out(mapped)))
    mapped.check_mapping()
    plan = None
    try:
        if not mapped.problems:
            plan = _PLANS[mapped.kind](actor, mapped)
    except Unclear as unclear:
        return replace(preview, question=unclear.question), None
    except Forbidden:
        raise
    except Refusal as refusal:
        mapped.problems = [Problem(None, "", refusal.message)]
    if plan is None or mapped.problems:
        problems = sorted(dict.fromkeys(mapped.problems), key=lambda problem: problem.row or 0)
        shown = tuple(problems[:SHOWN_PROBLEMS])
        return replace(preview, problems=shown, problem_count=len(problems)), None
    notes, rows = (*preview.notes, *plan.notes()), tuple(plan.rows())
    return replace(
        preview, notes=notes, counts=plan.counts, headings=plan.headings, rows=rows
    ), plan


def _left_out(mapped: MappedTable) -> list[str]:
    names = [column.heading for column in mapped.columns if column.samples and not column.target]
    return [f"These columns are not imported: {', '.join(names)}."] if names else []
