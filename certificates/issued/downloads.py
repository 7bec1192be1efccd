"""A certificate's files as responses, for pages and REST alike."""

from tempfile import TemporaryFile

from django.http import FileResponse, HttpResponse

from certificates.issued.files import issued_files
from certificates.issued.pack.archive import write_pack
from certificates.models import Certificate, TimeStamp
from certificates.review.drafts import draft_pdf
from labcal.errors import Conflict
from labcal.files import download, plain_file_name, read_file
from labcal.models import User


def pdf(certificate: Certificate) -> HttpResponse:
    """The sealed PDF or, before the certificate is issued, its draft."""
    content = (
        read_file(issued_files(certificate)[0]) if certificate.number else draft_pdf(certificate)
    )
    return download(content, f"{certificate}.pdf", "application/pdf", inline=True)


def stamped_copy(certificate: Certificate) -> HttpResponse:
    stamp = TimeStamp.objects.filter(certificate=certificate).first()
    if not (stamp and stamp.copy):
        raise Conflict(f"{certificate} has no copy that was time-stamped after its issue.")
    return download(read_file(stamp.copy), stamp.copy.name, "application/pdf")


def dcc(certificate: Certificate) -> HttpResponse:
    stored = issued_files(certificate)[1]
    return download(read_file(stored), stored.name, "application/xml")


def pack(actor: User, certificate: Certificate) -> FileResponse:
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    try:
        write_pack(actor, certificate, file)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    name = plain_file_name(f"{certificate} auditor's pack.zip")
    return FileResponse(file, as_attachment=True, filename=name, content_type="application/zip")
