"""A validation report as JSON and as PDF."""

from budgets.examples.report import Report
from labcal.pdf import render_pdf


def report_pdf(report: Report, *, lab: str = "", made_by: str = "") -> bytes:
    context: dict[str, object] = {"report": report, "lab": lab, "made_by": made_by}
    return render_pdf("budgets/selfcheck/pdf.html", context, "css/budget-pdf.css")
