"""A standard as it was known on one day: its certificates, its studies and the lab's declarations.

A correction is added to an indication, or to a weight's nominal value, to give the reference
value. It is the negative of the error. Figures from certificates are decimals, so they keep their
written digits on the way through JSON.
"""

import datetime as dt
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field

from equipment.analysis.curves import Curve
from equipment.analysis.ranges import Range, RangeKey
from labcal.errors import Refusal

MAX_POINTS = 2000
MAX_CURVES = 50

DriftMethod = Literal["largest_change", "line", "declared"]
DriftBasis = Literal["unit", "percent", "ppm", "certificate"]
StudyDistribution = Literal["rectangular", "normal"]
UsedBy = Literal["certificate", "specification"]

# Left out of JSON while empty, so that what was stored without the field keeps its hash.
IF_GIVEN = Field(exclude_if=lambda value: not value)


def rounding_of(*figures: Decimal) -> Decimal:
    """How far a sum of written figures can be off: half the last digit of each."""
    return sum((Decimal(5).scaleb(int(f.as_tuple().exponent) - 1) for f in figures), Decimal(0))


@dataclass(frozen=True, kw_only=True)
class Point:
    """One line of a certificate."""

    reading: Decimal
    """The indication, or the nominal value of a weight."""
    correction: Decimal
    """As left: the correction that holds from this calibration on."""
    U: Decimal
    k: Decimal = Decimal(2)
    dof: Decimal | None = None
    channel: str = ""
    """The channel or probe; in a set of weights, the marking of the piece."""
    as_found: Decimal | None = None
    """The correction before an adjustment; None if there was none."""
    as_found_U: Decimal | None = None
    unit: str = ""
    """Only where it differs from the certificate's, as for a room gauge's humidity."""
    function: Annotated[str, IF_GIVEN] = ""
    range: Annotated[str, IF_GIVEN] = ""
    conditions: Annotated[str, IF_GIVEN] = ""
    test: Annotated[str, IF_GIVEN] = ""
    """The name of the test that it came from, on a certificate issued here."""

    def __post_init__(self) -> None:
        if self.U < 0 or (self.as_found_U is not None and self.as_found_U < 0):
            raise Refusal("An expanded uncertainty U cannot be negative.", field="U")
        if self.k <= 0:
            raise Refusal("The coverage factor k must be above zero.", field="k")
        if self.dof is not None and self.dof <= 0:
            raise Refusal("The degrees of freedom must be above zero.", field="dof")

    @property
    def key(self) -> RangeKey:
        return RangeKey(self.function, self.range, self.conditions)


@dataclass(frozen=True)
class Limitation:
    """A range that a calibration does not vouch for. An empty part stands for all."""

    function: str = ""
    range: str = ""
    conditions: str = ""
    reason: Literal["failed", "not_tested"] = "failed"

    @property
    def key(self) -> RangeKey:
        return RangeKey(self.function, self.range, self.conditions)


@dataclass(frozen=True, kw_only=True)
class ResistancePoint:
    """A resistance thermometer's resistance and its U, in ohms, at a temperature in °C."""

    temperature: Decimal
    resistance: Decimal
    U: Decimal | None = None
    k: Decimal = Decimal(2)


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """One calibration in a standard's history."""

    id: int | None = None
    number: str
    date: dt.date
    unit: str
    points: tuple[Point, ...]
    curves: Annotated[tuple[Curve, ...], IF_GIVEN] = ()
    limited: Annotated[tuple[Limitation, ...], IF_GIVEN] = ()
    conforms: Annotated[bool, IF_GIVEN] = False
    """As left, outside the limited ranges. Stated only for a standard used by its specification."""
    lapse: Annotated[str, IF_GIVEN] = ""
    """Why it no longer holds on the day of use, where the standard has others in force too."""

    def as_found(self) -> Self:
        """With the corrections from before any adjustment, and their uncertainties."""
        points = (
            replace(
                point,
                correction=point.correction if point.as_found is None else point.as_found,
                U=point.U if point.as_found_U is None else point.as_found_U,
            )
            for point in self.points
        )
        return replace(self, points=tuple(points))


@dataclass(frozen=True, kw_only=True)
class StudyPoint:
    """A property's size at one setting. Without a setting it holds everywhere."""

    value: Decimal
    at: Decimal | None = None

    def __post_init__(self) -> None:
        if self.value < 0:
            raise Refusal("A study's result is a size, and cannot be negative.", field="value")


@dataclass(frozen=True, kw_only=True)
class Study:
    """A dated measurement of a property such as a bath's uniformity or stability."""

    id: int | None = None
    name: str
    date: dt.date
    unit: str
    points: tuple[StudyPoint, ...]
    distribution: StudyDistribution = "rectangular"
    """Rectangular values are half-widths; normal ones are standard uncertainties."""
    valid_until: dt.date | None = None
    at_unit: str = ""
    """The unit of the settings, where it is not that of the values."""


@dataclass(frozen=True, kw_only=True)
class ErrorFound:
    """What was learnt about a standard after it was used, for recomputing results.

    Either `error`, by how much its corrected value was too high, in the standard's unit; or the
    later `certificate`, whose as-found corrections and uncertainties replace those used.
    """

    error: Decimal | None = None
    certificate: Certificate | None = None
    channel: str = ""
    """Limits `error` to one channel or function, or one piece of a set."""
    U: Decimal = Decimal(0)
    """Of `error`, with k = 2. It is combined with that of the standard's certificate."""
    finding: int | None = None
    """The number of its nonconformity."""
    earlier: tuple["ErrorFound", ...] = ()
    """What still holds for the other channels, newest first."""
    is_assessed: Annotated[bool, IF_GIVEN] = False
    """For an assessment only: a value whose error is unknown is marked, and not refused."""

    def __post_init__(self) -> None:
        if (self.error is None) == (self.certificate is None):
            raise Refusal("Give either the error found or the certificate that shows it.")

    @property
    def all(self) -> tuple["ErrorFound", ...]:
        return (self, *self.earlier)

    def for_channel(self, channel: str) -> "ErrorFound | None":
        names = ("", channel.strip().casefold())
        fitting = (f for f in self.all if not channel or f.channel.strip().casefold() in names)
        return next(fitting, None)


@dataclass(frozen=True, kw_only=True)
class Standard:
    """A reference standard or a piece of auxiliary gear."""

    id: int | None = None
    tag: str
    name: str = ""
    unit: str
    resolution: Decimal | None = None
    channels: tuple[str, ...] = ()
    certificates: tuple[Certificate, ...] = ()
    margin: Decimal = Decimal(0)
    """How far beyond its outermost calibrated or studied points it may be used."""
    drift_method: DriftMethod = "largest_change"
    declared_drift: Decimal | None = None
    """A half-width, used until the history shows the drift, or always under `declared`."""
    drift_basis: DriftBasis = "unit"
    """Declared drift is in the unit, in % or ppm of the value, or in multiples of U."""
    studies: tuple[Study, ...] = ()
    discrete: bool = False
    """Each point is a separate piece, as in a set of weights on one certificate."""
    members: tuple["Standard", ...] = ()
    """Pieces that have certificates of their own."""
    error_found: ErrorFound | None = None
    interval_days: int | None = None
    """Its calibration interval. Results stored without one took their drift from the history as
    it was, however short, and are recomputed in the same way."""
    ranges: Annotated[tuple[Range, ...], IF_GIVEN] = ()
    """Empty where its unit and resolution say all."""
    used_by: Annotated[UsedBy, Field(exclude_if=lambda way: way == "certificate")] = "certificate"

    def knowing(self, found: ErrorFound) -> Self:
        """A newer finding takes the place of an earlier one, for the channels that it covers."""
        points = found.certificate.points if found.certificate and not self.discrete else ()
        is_partial = found.channel or any(p.channel or p.key or p.test for p in points)
        curves = found.certificate.curves if found.certificate else ()
        is_partial = is_partial or any(curve.channel or curve.key for curve in curves)
        if is_partial and self.error_found:
            earlier = tuple(replace(each, earlier=()) for each in self.error_found.all)
            found = replace(found, earlier=earlier)
        return replace(self, error_found=found)

    def history(self, day: dt.date) -> list[Certificate]:
        """The certificates dated up to that day, oldest first."""
        known = (certificate for certificate in self.certificates if certificate.date <= day)
        return sorted(known, key=lambda certificate: certificate.date)

    def certificate_on(self, day: dt.date) -> Certificate:
        """The newest on that day. An earlier one may be in force for another key."""
        if history := self.history(day):
            return history[-1]
        raise Refusal(f"{self.tag} has no certificate dated on or before {day}.")


@dataclass(frozen=True, kw_only=True)
class NotRecomputed:
    """A finding whose certificate gives no figure at a value."""

    finding: int | None
    why_unknown: str = ""
    """Empty if nothing was found wrong there, so that the correction stands."""


@dataclass(frozen=True, kw_only=True)
class Correction:
    """What to add to the indication or nominal value, with the certificate's uncertainty."""

    value: float
    U: float
    k: float
    dof: float | None
    source: str
    """A sentence on where the figures came from."""
    certificate_ids: tuple[int, ...] = ()
    distribution: StudyDistribution = "normal"
    """If rectangular, as a specification may be, `U` is the half-width and `k` is √3."""
    not_recomputed: Annotated[tuple[NotRecomputed, ...], IF_GIVEN] = ()

    @property
    def u(self) -> float:
        return self.U / self.k


@dataclass(frozen=True, kw_only=True)
class Spread:
    """An effect whose estimate is zero: drift, resolution or a studied property."""

    size: float
    """A half-width if rectangular, a standard uncertainty if normal."""
    distribution: StudyDistribution
    source: str

    @property
    def u(self) -> float:
        return self.size / 3**0.5 if self.distribution == "rectangular" else self.size
