"""A snapshot as HTML, as a draft PDF, and as the sealed file that is issued."""

from django.template.loader import render_to_string

from certificates.dcc.writer import write_dcc
from certificates.document.layout import CertificateLayout
from certificates.seal.keys import SealKey
from certificates.snapshot.model import Snapshot
from certificates.verification.embedded import BUDGETS_FILE, DCC_FILE, write_budgets
from labcal.pdf import EmbeddedFile, archival_pdf

STYLESHEET = "css/certificate.css"


def render_html(snapshot: Snapshot, *, specimen: bool = False, for_screen: bool = False) -> str:
    mark = "SPECIMEN" if specimen else "" if snapshot.issue else "DRAFT"
    context = {
        "layout": CertificateLayout(snapshot),
        "mark": mark,
        "for_screen": for_screen,
        **dict(snapshot),
    }
    return render_to_string("certificates/document/certificate.html", context)


def render_draft(snapshot: Snapshot) -> bytes:
    """Marked as a draft on every page, without number, signature or seal."""
    return archival_pdf(render_html(snapshot.model_copy(update={"issue": None})), STYLESHEET)


def render_specimen(snapshot: Snapshot) -> bytes:
    """Laid out as if issued, but marked on every page and not sealed."""
    return archival_pdf(render_html(snapshot, specimen=True), STYLESHEET)


def render_issued(snapshot: Snapshot, key: SealKey, *, room_for_stamp: bool = False) -> bytes:
    """PDF/A-3 with the DCC and the budgets embedded, and sealed."""
    from certificates.seal.sealing import seal

    if not (issue := snapshot.issue):
        raise ValueError("A draft cannot be sealed.")
    dcc, budgets = "Digital Calibration Certificate", "Uncertainty budgets"
    files = [EmbeddedFile(DCC_FILE, write_dcc(snapshot), dcc, "Alternative", issue.signed_at)]
    if snapshot.design.embed_budgets:
        content = write_budgets(snapshot)
        files.append(EmbeddedFile(BUDGETS_FILE, content, budgets, "Data", issue.signed_at))
    pdf = archival_pdf(render_html(snapshot), STYLESHEET, files)
    return seal(
        pdf, key, reason=f"Issue of certificate {issue.number}", room_for_stamp=room_for_stamp
    )
