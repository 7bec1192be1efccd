"""A budget as a file: its document, a workbook, or the printed form."""

import io
import json
from collections.abc import Iterator, Sequence

from django.http import HttpResponse
from django.utils import timezone
from django.utils.text import slugify

from budgets.calculator import presentation
from budgets.calculator.display import Display
from budgets.engine.results import Contribution
from budgets.models import SavedBudget
from labcal.files import download
from labcal.models import LabProfile
from labcal.pdf import render_pdf
from labcal.spreadsheets import write_xlsx

CONTENT_TYPES = {
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
}


def export(budget: SavedBudget, kind: str) -> HttpResponse:
    content = {"json": _document, "xlsx": _workbook, "pdf": _form}[kind](budget)
    name = slugify(budget.title, allow_unicode=True) or "budget"
    return download(content, f"{name}.{kind}", CONTENT_TYPES[kind])


def _document(budget: SavedBudget) -> bytes:
    return json.dumps(budget.document, indent=2, ensure_ascii=False).encode() + b"\n"


def _form(budget: SavedBudget) -> bytes:
    context: dict[str, object] = {
        "budget": budget,
        "display": Display(budget.document, budget.result),
        "lab": LabProfile.current(),
    }
    return render_pdf("budgets/calculator/pdf.html", context, "css/budget-pdf.css")


def _workbook(budget: SavedBudget) -> bytes:
    """The table comes first and unrounded, so that formulas can refer to it."""
    file = io.BytesIO()
    write_xlsx((*presentation.HEADINGS, "Description", "Group"), _rows(budget), file)
    return file.getvalue()


def _rows(budget: SavedBudget) -> Iterator[Sequence[object]]:
    result, display = budget.result, Display(budget.document, budget.result)
    yield from map(_cells, result.contributions)
    yield ()
    yield "Value", result.value, result.unit
    yield "Combined u", result.u, result.unit
    yield "Effective dof", result.dof or "∞"
    yield "k", result.k
    yield "U", result.U, result.unit
    yield "Result", f"{display.headline}, {display.coverage}"
    yield "Model", budget.document["model"]
    yield from (("Correlation", text) for text in display.correlations)
    yield from presentation.decision_summary(result)
    if result.decision:
        yield "Decision rule", result.decision.statement
    yield from (("Monte Carlo", f"{label}: {text}") for label, text in display.simulation)
    yield from (("Warning", warning) for warning in result.warnings)
    yield ()
    yield "Title", budget.title
    yield "Procedure", budget.procedure
    yield "Prepared by", budget.prepared_by.full_name
    yield "Date", timezone.localdate(budget.prepared_at)
    yield "Notes", budget.notes


def _cells(row: Contribution) -> Sequence[object]:
    source = row.source
    return (
        *(row.name, row.value, source.unit, presentation.DISTRIBUTIONS[source.distribution]),
        *(source.size, source.divisor, row.u, row.sensitivity, row.contribution),
        *(row.dof or "∞", row.share, source.description, source.group),
    )
