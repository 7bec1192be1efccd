from django.http import HttpResponse

from budgets.examples.report import REPORT, make_report, report_pdf
from budgets.models import SelfCheck
from labcal.audit import trail
from labcal.files import download
from labcal.models import LabProfile, User
from labcal.roles import Permission
from labcal.service import require, writing


def run_selfcheck(actor: User) -> SelfCheck:
    """Recompute the examples and keep the report, whatever its verdict."""
    require(actor, Permission.CONFIGURE)
    report = make_report()
    record = SelfCheck(
        made_by=actor,
        made_at=report.made_at,
        version=report.version,
        passed=report.passed,
        report_json=REPORT.dump_json(report).decode(),
    )
    with writing():
        return trail.create(actor, "selfcheck.run", record)


def pdf_download(record: SelfCheck) -> HttpResponse:
    pdf = report_pdf(record.report, lab=LabProfile.current().name, made_by=record.made_by.full_name)
    return download(pdf, f"labcal-validation-{record.made_at:%Y-%m-%d}.pdf", "application/pdf")
