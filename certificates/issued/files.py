"""An issued certificate's sealed PDF and DCC: rendered from its snapshot, and stored once."""

from certificates.design.current import current_key
from certificates.issued import stamping
from certificates.models import Certificate
from certificates.snapshot.model import Snapshot
from labcal.audit import trail
from labcal.errors import Conflict
from labcal.files import store_file
from labcal.jobs.running import report_progress
from labcal.models import Job, StoredFile
from labcal.service import writing


def seal_certificate(job: Job) -> None:
    report_progress(job, 20, "rendering and sealing the PDF")
    issued_files(Certificate.objects.get(pk=job.subject_id))


def issued_files(certificate: Certificate) -> tuple[StoredFile, StoredFile]:
    """The PDF and the DCC. Whoever asks first, a worker or a request, renders them."""
    if not certificate.number:
        raise Conflict(f"{certificate} has not been issued, so it has no sealed PDF or DCC.")
    if certificate.pdf and certificate.dcc:
        return certificate.pdf, certificate.dcc
    pdf, dcc = _rendered(Snapshot.from_json(certificate.snapshot))
    pdf, time_stamp = stamping.try_to_stamp(certificate, pdf)
    with writing():
        certificate.refresh_from_db()
        if certificate.pdf and certificate.dcc:
            return certificate.pdf, certificate.dcc
        files = {
            "pdf": store_file(None, f"{certificate}.pdf", pdf),
            "dcc": store_file(None, f"{certificate}.xml", dcc),
        }
        trail.change(None, "certificate.sealed", certificate, files)
        if time_stamp:
            stamping.record_attempt(time_stamp)
    return files["pdf"], files["dcc"]


def _rendered(snapshot: Snapshot) -> tuple[bytes, bytes]:
    from certificates.dcc.writer import write_dcc
    from certificates.document.rendering import render_issued

    room = bool(stamping.authority_address())
    return render_issued(snapshot, current_key(), room_for_stamp=room), write_dcc(snapshot)
