"""Reading a file to the point where only the writing is left."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from equipment.imports.checking import checked_answers
from equipment.imports.history import HistoryPlan
from equipment.imports.item_rows import rows_by_item
from equipment.imports.mapped_table import MappedTable
from equipment.imports.preview import SHOWN_PROBLEMS, ImportPreview, Problem, Remembered
from equipment.imports.register import RegisterPlan
from equipment.imports.words import FAULT_HEADING
from labcal.errors import Forbidden, Refusal
from labcal.models import User
from labcal.readers.options import Unclear
from labcal.readers.records import RecordTable

Plan = RegisterPlan | HistoryPlan
_PLANS: dict[str, type[Plan]] = {"register": RegisterPlan, "history": HistoryPlan}


class Faults(NamedTuple):
    table: RecordTable
    """As the file has it."""
    problems: list[Problem]
    rows: set[int]
    """Those with a problem, and those that cannot be imported without them."""


class Planned(NamedTuple):
    answers: dict[str, str]
    mapping: dict[str, str]
    preview: ImportPreview
    plan: Plan | None = None
    """Only if no question or fault stands in its way."""
    faults: Faults | None = None

    def with_remembered(self, earlier: Remembered) -> "Planned":
        """Marks those of the earlier answers that still hold."""
        answers = dict(earlier.answers.items() & self.answers.items())
        mapping = dict(earlier.mapping.items() & self.mapping.items())
        remembered = Remembered(earlier.file_name if answers or mapping else "", answers, mapping)
        return self._replace(preview=replace(self.preview, remembered=remembered))


def plan_import(
    actor: User, kind: str, content: bytes, answers: Mapping[str, str], mapping: Mapping[str, str]
) -> Planned:
    """Nothing is written. A file that cannot be read as a table at all is refused."""
    given = checked_answers(kind, answers)
    try:
        mapped = MappedTable(kind, content, given, mapping)
    except Unclear as unclear:
        return Planned(given, dict(mapping), ImportPreview().asking([unclear.question]))
    columns, notes = mapped.columns, [*mapped.table.notes, *_left_out(mapped)]
    plan = _plan(actor, mapped)
    faults = _faults(mapped)
    left_out = 0
    # Leaving out a set makes faults of its members.
    while faults and given.get("faulty_rows") and len(faults.rows) > left_out:
        left_out = len(faults.rows)
        mapped.leave_out(faults.rows)
        plan = _plan(actor, mapped)
        if more := _faults(mapped):
            faults = Faults(faults.table, faults.problems + more.problems, faults.rows | more.rows)
    if left_out:
        notes.append(f"Rows that are left out for their faults: {left_out:,}.")
    problems = _in_order(mapped.problems)
    preview = ImportPreview(
        columns=columns,
        notes=tuple(notes),
        problems=tuple(problems[:SHOWN_PROBLEMS]),
        problem_count=len(problems),
        has_faulty_rows=bool(faults),
    ).asking(list(mapped.questions.values()))
    if plan is None or problems or preview.question:
        return Planned(given, dict(mapping), preview, None, faults)
    preview = replace(
        preview,
        notes=(*notes, *plan.notes()),
        counts=plan.counts,
        headings=plan.headings,
        rows=tuple(plan.rows()),
    )
    return Planned(given, dict(mapping), preview, plan, faults)


def _plan(actor: User, mapped: MappedTable) -> Plan | None:
    mapped.check_mapping()
    if mapped.problems or mapped.questions:
        return None
    try:
        return _PLANS[mapped.kind](actor, mapped)
    except Unclear as unclear:
        mapped.problems, mapped.questions = [], {unclear.question.option: unclear.question}
    except Forbidden:
        raise
    except Refusal as refusal:
        mapped.problems = [Problem(None, "", refusal.message)]
    return None


def _in_order(problems: list[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: problem.row or 0)


def _faults(mapped: MappedTable) -> Faults | None:
    if not (faulty := {problem.row for problem in mapped.problems if problem.row}):
        return None
    # A history's rows take their item and certificate from those above, and so stay together.
    groups = rows_by_item(mapped) if mapped.kind == "register" else [list(mapped.table.rows)]
    numbers = ({row.number for row in rows} for rows in groups)
    rows = {number for group in numbers if group & faulty for number in group}
    return Faults(mapped.as_written, _in_order(mapped.problems), rows)


def _left_out(mapped: MappedTable) -> list[str]:
    columns = (column for column in mapped.columns if column.heading != FAULT_HEADING)
    names = [column.heading for column in columns if column.samples and not column.target]
    return [f"These columns are not imported: {', '.join(names)}."] if names else []
