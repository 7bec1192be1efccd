"""`labcal verify`: exit 0 if the certificate is intact, 1 if it is not, 2 if it is no PDF."""

import argparse
import logging
import sys
from collections.abc import Iterator
from pathlib import Path

from cryptography import x509

from certificates.seal.checking import SealSigner
from certificates.seal.keys import read_certificates
from certificates.seal.time_stamps import Stamp
from certificates.verification.report import VerificationReport, verify
from labcal.errors import Refusal
from labcal.numbers import written

MAX_FILE_MB = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.pdf")
    parser.add_argument(
        "--trust",
        type=Path,
        action="append",
        default=[],
        metavar="KEYS.pem",
        help="certificates of the laboratory's keys, or of an authority that issued them; "
        "a seal by any other key then fails (may be repeated)",
    )
    parser.add_argument(
        "--trust-stamps",
        type=Path,
        action="append",
        default=[],
        metavar="AUTHORITY.pem",
        help="certificates of a time-stamp authority, or of its issuer; "
        "a file without a time stamp of theirs then fails (may be repeated)",
    )


def run(arguments: argparse.Namespace) -> int:
    # The report says what is wrong; the parser's own complaints would only bury it.
    logging.getLogger("pyhanko").setLevel(logging.CRITICAL)
    trusted = [each for path in arguments.trust for each in _trusted(path)]
    authorities = [each for path in arguments.trust_stamps for each in _trusted(path)]
    pdf = _read(arguments.file)
    try:
        report = verify(pdf, trusted, authorities)
    except Refusal as refusal:
        raise Refusal(f"{arguments.file}: {refusal}") from None
    faults = list(report.faults)
    if trusted and report.signer and not report.signer.trusted:
        faults.append("The seal was not made with a key that was given as trusted.")
    if authorities and report.signer and not any(stamp.trusted for stamp in report.stamps):
        faults.append("The file has no time stamp from an authority that was given as trusted.")
    lines = [*_findings(report), *(f"FAULT     {fault}" for fault in faults)]
    lines.append(f"{arguments.file}: {'FAILED' if faults else 'intact'}")
    for line in lines:
        print(_printable(line))
    return 1 if faults else 0


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_MB * 2**20 + 1)
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {error.strerror}.") from None
    if len(content) > MAX_FILE_MB * 2**20:
        raise Refusal(f"{path} is larger than the limit of {MAX_FILE_MB} MB.")
    return content


def _trusted(path: Path) -> list[x509.Certificate]:
    content = _read(path)
    try:
        return read_certificates(content)
    except Refusal as refusal:
        raise Refusal(f"{path}: {refusal}") from None


def _findings(report: VerificationReport) -> Iterator[str]:
    if not report.signer:
        return
    yield "Seal      unbroken, over the whole file"
    yield from _signer(report.signer)
    for stamp in report.stamps:
        yield from _stamp(stamp)
    if not report.budgets:
        yield "Budgets   none recomputed"
        return
    agreeing = [check for check in report.budgets if not check.faults]
    yield f"Budgets   {len(agreeing)} of {len(report.budgets)} give the reported figures"
    for check in agreeing:
        figures = check.reported
        yield f"          {check.title}: {written(figures.value)}, U = {written(figures.U)}"


def _signer(signer: SealSigner) -> Iterator[str]:
    origin = "self-signed" if signer.issuer == signer.name else f"issued by {signer.issuer}"
    yield f"Key       {signer.name} ({origin})"
    yield f"          SHA-256 {signer.fingerprint}"
    yield f"For       {signer.reason}"
    if signer.sealed_at:
        yield f"Sealed    {signer.sealed_at.isoformat(' ')}, by the laboratory's clock"
    if signer.trusted:
        yield "Trusted   yes, it was given with --trust"
    else:
        yield "Trusted   no, it was not given with --trust: anyone can make a key in any name"


def _stamp(stamp: Stamp) -> Iterator[str]:
    yield f"Stamped   {stamp.time.isoformat(' ')}, by the time-stamp authority {stamp.authority}"
    yield f"          SHA-256 {stamp.fingerprint}"
    if stamp.trusted:
        yield "          The authority is trusted."
    else:
        yield "          The authority is not trusted: --trust-stamps does not vouch for it."


def _printable(line: str) -> str:
    """Names come from the file: they must not steer the terminal, nor fail on its encoding."""
    shown = "".join(character if character.isprintable() else " " for character in line)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)
