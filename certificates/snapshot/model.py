"""The snapshot of a certificate."""

import datetime as dt
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, Field, JsonValue

from certificates.snapshot.base import DecimalText, Figure, Frozen, Marked
from certificates.snapshot.results import Results

Name = Annotated[str, Field(pattern=r"\S")]

TITLE = "Calibration Certificate"
CHECK_TITLE = "Certificate of Intermediate Check"
TRACEABILITY = (
    "The results are traceable to the International System of Units (SI) through the standards "
    "listed here, each by an unbroken chain of calibrations with stated uncertainties."
)
SCOPE = (
    "The results apply only to the item identified in this certificate, at the time and under "
    "the conditions of its calibration."
)
REPRODUCTION = (
    "This certificate may be reproduced only in full, unless the laboratory agrees otherwise "
    "in writing."
)


class Design(Frozen):
    """The laboratory's settings as they stood. `country` is an ISO 3166 code; ZZ is unknown."""

    title: Name = TITLE
    logo: str = Field(default="", pattern=r"^(data:image/(png|jpeg);base64,[A-Za-z0-9+/=]+)?$")
    accreditation: str = ""
    accreditation_number: str = ""
    country: str = Field(default="ZZ", pattern=r"^[A-Z]{2}$")
    traceability: Name = TRACEABILITY
    scope: Name = SCOPE
    reproduction: str = REPRODUCTION
    paper: Literal["A4", "Letter"] = "A4"
    decimal_sign: Literal[".", ","] = "."
    plots: bool = True
    budget_annex: bool = False
    embed_budgets: bool = True


class Party(Frozen):
    """The laboratory or the customer. An address has line breaks."""

    name: Name
    address: str = ""
    email: str = ""
    phone: str = ""


class ItemRange(Frozen):
    function: str = ""
    name: str = ""
    unit: str = ""
    minimum: DecimalText = ""
    maximum: DecimalText = ""
    conditions: str = ""
    resolution: DecimalText = ""


class Item(Frozen):
    description: Name
    asset_tag: Name
    manufacturer: str = ""
    model: str = ""
    serial: str = ""
    firmware: str = ""
    unit: str = ""
    minimum: DecimalText = ""
    maximum: DecimalText = ""
    resolution: DecimalText = ""
    condition: str = ""
    """Its state on receipt, in words."""
    ranges: tuple[ItemRange, ...] = Field(default=(), exclude_if=lambda ranges: not ranges)
    """Empty where the figures above say all."""
    model_revision: str = Field(default="", exclude_if=lambda revision: not revision)


class Method(Frozen):
    title: Name
    reference: str = ""
    """The procedure's code and version."""
    summary: str = ""
    purpose: Literal["calibration", "check"] = "calibration"


class Inspection(Frozen):
    label: str
    passed: bool


class Particular(Frozen):
    """A parameter in words, such as the tips that a pipette was tested with."""

    label: str
    text: str


class Work(Frozen):
    """Where, when and under what conditions. `place` is empty for the laboratory's own address."""

    place: str = ""
    on_site: bool = False
    received: dt.date | None = None
    started: dt.date
    finished: dt.date
    technician: Name
    order: str = ""
    inspection: tuple[Inspection, ...] = ()
    conditions: tuple[Figure, ...] = ()
    parameters: tuple[Figure, ...] = ()
    particulars: tuple[Particular, ...] = Field(default=(), exclude_if=lambda own: not own)
    deviations: tuple[str, ...] = ()
    marked_deviations: Marked = None
    adjustment: str = ""
    supplied: tuple[str, ...] = ()
    """Data that the customer or others supplied, each naming who did."""
    remarks: str = ""


class Standard(Frozen):
    """A standard with its certificate of that day. Auxiliary equipment may have none."""

    role: str
    description: Name
    asset_tag: Name
    serial: str = ""
    certificate: str = ""
    calibrated_by: str = ""
    calibrated: dt.date | None = None
    valid_until: dt.date | None = None
    certificate_sha256: str = ""


class Traceability(Frozen):
    """What was known of the chain behind the results. Each gap is a sentence."""

    through_standards: bool
    intrinsic_reference: str = ""
    gaps: tuple[str, ...] = ()

    @property
    def is_established(self) -> bool:
        return not self.gaps and (self.through_standards or bool(self.intrinsic_reference))


class Amendment(Frozen):
    original: Name
    """The number of the certificate that this one replaces."""
    original_issued: dt.date | None = None
    changes: tuple[Name, ...] = Field(min_length=1)
    reason: Name


class Issue(Frozen):
    """What approval adds. `signed_at` is in the laboratory's time zone: its day is the issue's."""

    number: Name
    approver: Name
    approver_role: str = "Quality manager"
    signed_at: AwareDatetime
    meaning: Name = "Reviewed and approved for issue"
    reviewed_sha256: str = ""
    verification_url: str = Field(default="", pattern=r"^(https?://\S+)?$")
    audit_head: str = ""
    """The latest event of the audit trail and its hash."""


class Snapshot(Frozen):
    """A draft until it has an `issue`."""

    format: Literal[1] = 1
    software: Name
    """The version of LabCal that made it."""
    reference: str = ""
    """What a draft is called, having no number yet."""
    design: Design = Design()
    laboratory: Party
    customer: Party
    item: Item
    method: Method
    work: Work
    standards: tuple[Standard, ...] = ()
    traceability: Traceability | None = Field(default=None, exclude_if=lambda known: not known)
    """Release 1 did not store it."""
    assumed_country: str = Field(default="", exclude_if=lambda country: not country)
    """That of the laboratory's time zone, where the design names none."""
    results: Results
    specification: str = ""
    """Whose limits and rule these are."""
    agreed_due: dt.date | None = None
    """The next calibration: given only where the customer agreed to have it printed."""
    findings: tuple[Name, ...] = Field(default=(), exclude_if=lambda findings: not findings)
    """A sentence on each nonconformity that the results allow for, with its evidence."""
    amendment: Amendment | None = None
    issue: Issue | None = None

    @property
    def title(self) -> str:
        """A check between calibrations is no calibration, and must not pass for one."""
        return self.design.title if self.method.purpose == "calibration" else CHECK_TITLE

    @property
    def is_of_release_1(self) -> bool:
        """Then it is printed with the words and units that it was reviewed with."""
        return self.traceability is None

    @property
    def number(self) -> str:
        return self.issue.number if self.issue else f"Draft {self.reference}".strip()

    def issued(self, issue: Issue) -> Self:
        return self.model_copy(update={"issue": issue})

    def to_json(self) -> dict[str, JsonValue]:
        return self.model_dump(mode="json")

    @classmethod
    def from_json(cls, stored: Mapping[str, object]) -> Self:
        return cls.model_validate(stored)
