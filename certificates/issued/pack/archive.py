"""The auditor's pack: one ZIP from which a certificate can be checked without the database."""

import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.template.loader import render_to_string

from budgets.models import Result, Run
from budgets.readings.history import reading_log
from certificates.design.current import public_certificates
from certificates.issued.events import events_behind, steps_of
from certificates.issued.files import issued_files
from certificates.issued.pack import tables
from certificates.models import Certificate, TimeStamp
from certificates.review.earlier_drafts import drafts_of
from certificates.snapshot.model import Snapshot
from equipment.models import CalibrationRecord
from equipment.trace.api import ChainSerializer
from equipment.trace.chain import Chain, chain_of
from labcal.audit import trail
from labcal.audit_log.api import EventSerializer
from labcal.errors import Conflict
from labcal.files import read_file
from labcal.lab.clock import lab_now
from labcal.models import StoredFile, User
from labcal.roles import Permission
from labcal.service import require

File = tuple[str, bytes]

PACK_FORMAT = 1


def contents_of(actor: User, certificate: Certificate) -> Iterator[File]:
    if not (certificate.record and certificate.result):
        raise Conflict(f"{certificate} has not been issued, so it has no auditor's pack.")
    chain = chain_of(certificate.record)
    pdf, dcc = issued_files(certificate)
    yield "certificate.pdf", read_file(pdf)
    if (stamp := TimeStamp.objects.filter(certificate=certificate).first()) and stamp.copy:
        yield "time-stamped.pdf", read_file(stamp.copy)
    yield "certificate.xml", read_file(dcc)
    yield "snapshot.json", _json(certificate.snapshot)
    yield "review.json", _json(certificate.reviewed)
    yield "seal-keys.pem", public_certificates()
    yield "history.csv", tables.history(steps_of(certificate.run))
    yield from _drafts(certificate.run)
    yield from _run(certificate.result)
    yield from _budgets(Snapshot.from_json(certificate.snapshot))
    yield from _chain(chain)
    events = events_behind(certificate, chain)
    yield "audit/events.csv", tables.events(events)
    yield "audit/events.json", _json([EventSerializer(event).data for event in events])
    yield "README.txt", _readme(actor, certificate, chain)


def _drafts(run: Run) -> Iterator[File]:
    drafts = drafts_of(run)
    for number, draft in enumerate(drafts, 1):
        if len(drafts) > 1 and draft.pdf_id:
            yield f"drafts/{number}.pdf", read_file(StoredFile.objects.get(pk=draft.pdf_id))


def _run(result: Result) -> Iterator[File]:
    run = result.run
    log = reading_log(run)
    yield "run/readings.csv", tables.readings(log, result.computed_at)
    yield "run/inputs.json", _json(result.stored_facts)
    yield "run/procedure.toml", run.procedure.text.encode()
    sources = dict.fromkeys(entry.row.source.file for entry in log if entry.row.source)
    for position, stored in enumerate(sources, 1):
        yield f"run/files/{position}-{_file_name(stored)}", read_file(stored)


def _budgets(snapshot: Snapshot) -> Iterator[File]:
    index = []
    for position, (title, table, row, result) in enumerate(snapshot.results.budgets(), 1):
        name = f"{position:03}-{_plain(title)}.json"
        index.append((name, title, table, row))
        yield f"budgets/{name}", _json(result.document)
    yield "budgets/index.csv", tables.budgets(index)


def _chain(chain: Chain) -> Iterator[File]:
    yield "chain/chain.json", _json(ChainSerializer(chain).data)
    for position, node in enumerate(chain.nodes[1:], 1):
        record = node.record
        folder = f"chain/{position:02}-{_plain(record.equipment.asset_tag)}-{_plain(record.number)}"
        yield f"{folder}/points.csv", tables.points(record)
        for kind, stored in _files_of(record).items():
            yield f"{folder}/{kind}{PurePosixPath(_file_name(stored)).suffix}", read_file(stored)


def _files_of(record: CalibrationRecord) -> dict[str, StoredFile]:
    own = Certificate.objects.filter(record=record).first()
    pdf, dcc = issued_files(own) if own else (record.file, record.dcc)
    return {kind: stored for kind, stored in [("certificate", pdf), ("dcc", dcc)] if stored}


def _readme(actor: User, certificate: Certificate, chain: Chain) -> bytes:
    context = {
        "format": PACK_FORMAT,
        "certificate": certificate,
        "actor": actor,
        "now": lab_now().isoformat(" ", "seconds"),
        "head": str(trail.head()),
        "chain": chain,
        "without_file": [n.record for n in chain.nodes[1:] if not _files_of(n.record)],
    }
    return render_to_string("certificates/pack/README.txt", context).encode()


def _file_name(stored: StoredFile) -> str:
    stem, dot, suffix = stored.name.rpartition(".")
    return f"{_plain(stem)}.{_plain(suffix)}" if dot else _plain(suffix)


def _plain(text: str) -> str:
    """A name that is safe in any file system: users' text never makes a path."""
    return re.sub(r"[^A-Za-z0-9]+", "-", text.replace("−", "minus ")).strip("-")[:60] or "unnamed"


def _json(value: object) -> bytes:
    return json.dumps(value, indent=1, ensure_ascii=False).encode()


MANIFEST = "SHA256SUMS"


def write_pack(actor: User, certificate: Certificate, file: IO[bytes]) -> None:
    """The manifest is in the format that `sha256sum --check` reads."""
    require(actor, Permission.READ_AUDIT)
    manifest = []
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, content in contents_of(actor, certificate):
            archive.writestr(name, content)
            manifest.append(f"{hashlib.sha256(content).hexdigest()}  {name}\n")
        archive.writestr(MANIFEST, "".join(manifest))
