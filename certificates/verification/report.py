"""The whole check of a certificate: its seal, then its figures against its budgets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from cryptography import x509
from pydantic import ValidationError

from budgets.engine import ENGINE_VERSION, Result, evaluate
from certificates.seal.checking import SealSigner, check_seal
from certificates.seal.time_stamps import Stamp
from certificates.verification.embedded import (
    BUDGETS_FILE,
    EmbeddedBudget,
    EmbeddedBudgets,
    Reported,
    embedded_files,
)
from labcal.errors import Refusal
from labcal.numbers import fixed, written

HEADER_REACH = 1024  # PDF readers look this far for the header.


@dataclass(frozen=True)
class BudgetCheck:
    title: str
    reported: Reported
    faults: tuple[str, ...]


@dataclass(frozen=True)
class VerificationReport:
    """Where the seal is broken there is no signer, and nothing in the file is looked at."""

    faults: tuple[str, ...]
    signer: SealSigner | None = None
    budgets: tuple[BudgetCheck, ...] = ()
    stamps: tuple[Stamp, ...] = ()

    @property
    def intact(self) -> bool:
        return not self.faults


def verify(
    pdf: bytes,
    trusted: Sequence[x509.Certificate] = (),
    stamp_authorities: Sequence[x509.Certificate] = (),
) -> VerificationReport:
    if b"%PDF-" not in pdf[:HEADER_REACH]:
        raise Refusal("This is not a PDF file.")
    seal = check_seal(pdf, trusted, stamp_authorities)
    if seal.fault:
        return VerificationReport(faults=(seal.fault,))
    try:
        embedded = embedded_files(pdf).get(BUDGETS_FILE)
        budgets = EmbeddedBudgets.model_validate_json(embedded).budgets if embedded else ()
    except (KeyError, ValidationError):
        fault = "The embedded budgets cannot be read. A newer LabCal may have written them."
        return VerificationReport(faults=(fault,), signer=seal.signer, stamps=seal.stamps)
    checks = tuple(BudgetCheck(each.title, each.reported, _recomputed(each)) for each in budgets)
    faults = tuple(f"{check.title}: {fault}" for check in checks for fault in check.faults)
    return VerificationReport(faults=faults, signer=seal.signer, budgets=checks, stamps=seal.stamps)


def _recomputed(budget: EmbeddedBudget) -> tuple[str, ...]:
    try:
        faults = tuple(_differences(budget.reported, evaluate(budget.document)))
    except Refusal as refusal:
        faults = (f"its budget cannot be evaluated. {refusal}",)
    if faults and budget.engine_version != ENGINE_VERSION:
        versions = f"engine version {budget.engine_version}, and this is {ENGINE_VERSION}"
        return (*faults, f"it was computed by {versions}.")
    return faults


def _differences(reported: Reported, result: Result) -> Iterator[str]:
    k = fixed(result.k, -int(Decimal(reported.k or 0).as_tuple().exponent))
    figures = [
        ("the value", reported.value, result.reported.value),
        ("U", reported.U, result.reported.U),
        ("k", reported.k, k),
    ]
    for name, printed, computed in figures:
        if not printed or Decimal(printed) != Decimal(computed):
            shown = written(printed) if printed else "nothing"
            yield f"{name} is reported as {shown}, but the budget gives {written(computed)}."
    verdict = result.decision.verdict if result.decision else None
    if reported.verdict != verdict:
        said, found = ((each or "none").replace("_", " ") for each in (reported.verdict, verdict))
        yield f"the verdict is reported as “{said}”, but the budget gives “{found}”."
