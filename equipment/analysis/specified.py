"""A standard used by its maker's specification, which a certificate of conformity vouches for."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from equipment.analysis.error_found import with_error_found
from equipment.analysis.history import Certificate, Correction, Point, Spread, Standard
from equipment.analysis.interpolation import Figures, amount, figures_at
from equipment.analysis.point_keys import PointKey, same_function, same_range
from equipment.analysis.range_keys import conditions_hold, names_a_frequency
from equipment.analysis.ranges import NO_KEY, Range, RangeKey, range_at
from equipment.analysis.selecting import functions_listed, select
from equipment.analysis.selection import ASK_A_MANAGER, Selection, placed
from labcal.errors import Refusal


@dataclass(frozen=True, kw_only=True)
class Specified:
    """The specification holds the standard's drift too, so that is not counted again."""

    standard: Standard
    value: float
    unit: str
    channel: str
    day: dt.date
    key: RangeKey = NO_KEY
    read_piece: Callable[[Certificate], Figures] | None = None

    @cached_property
    def selection(self) -> Selection:
        row = self._row(None)
        key = PointKey(
            unit=self.unit,
            channel=self.channel,
            function=row.function,
            range=row.name,
            conditions=self.key.conditions,
        )
        return Selection(standard=self.standard, value=self.value, key=key, row=row)

    @cached_property
    def certificate(self) -> Certificate:
        """The newest that says anything of this range. It must say that the standard conforms."""
        self.standard.certificate_on(self.day)
        history, selection = self.standard.history(self.day), self.selection
        subject = f"{self.standard.tag} is used by its specification, but"
        for certificate in reversed(history):
            points = [point for point in certificate.points if self._is_here(point, certificate)]
            if certificate.points and not points and not selection.limitation_on(certificate):
                continue
            selection.require_valid(certificate, history)
            if not certificate.conforms:
                raise Refusal(
                    f"{subject} certificate {certificate.number} does not say that it conforms "
                    f"as left at {selection}."
                )
            if points and not any(self._is_certain(point, certificate) for point in points):
                raise Refusal(
                    f"{subject} certificate {certificate.number} does not say whether its points "
                    f"are {selection.key.function}. {ASK_A_MANAGER}"
                )
            return certificate
        raise Refusal(f"{subject} no certificate covers {selection}.")

    def correction(self) -> Correction:
        certificate = self.certificate
        days = (self.day - certificate.date).days
        row = self._row(days)
        size, k = half_width(self.standard, row, self.value, self.unit), row.coverage_factor
        level = f"at {row.confidence}" if k else "taken as rectangular"
        source = (
            f"The specification of {self.standard.tag} for {row} is “{row.specification}”, "
            f"{level}: ±{amount(size, self.unit)} at {amount(self.value, self.unit)}. Certificate "
            f"{certificate.number} of {certificate.date} says that it conforms, so no correction "
            "is applied."
        )
        used = Correction(
            value=0.0,
            U=size,
            k=k or 3**0.5,
            dof=None,
            source=source,
            certificate_ids=() if certificate.id is None else (certificate.id,),
            distribution="normal" if k else "rectangular",
        )
        found = with_error_found(
            used, self.standard, self.unit, self.channel, self.selection, self._read
        )
        # One later measurement does not make the standard better than it is specified.
        if found.u > used.u:
            return found
        return replace(found, U=used.U, k=used.k, dof=used.dof, distribution=used.distribution)

    def drift(self) -> Spread:
        row = self._row((self.day - self.certificate.date).days)
        source = (
            f"The specification of {self.standard.tag}, “{row.specification}”, includes its drift."
        )
        return Spread(size=0.0, distribution="rectangular", source=source)

    def _row(self, days: int | None) -> Range:
        row = range_of(self.standard, self.value, self.unit, self.key, days)
        if not (row.function or row.conditions) and names_a_frequency(self.key.conditions):
            raise Refusal(
                f"The specification of {self.standard.tag} does not say that it holds at "
                f"{self.key.conditions}. Give its ranges their function and band of frequency."
            )
        return row

    def _is_here(self, point: Point, certificate: Certificate) -> bool:
        """A point that names no function is taken to speak for all of the instrument's ranges."""
        key, row = placed(self.standard, point, certificate), self._row(None)
        if not self.selection.key.may_share_function(key):
            return False
        if key.conditions and not conditions_hold(row.conditions, key.conditions):
            return False
        if key.range and (row.name or any(r.is_called(key.range) for r in self.standard.ranges)):
            unkeyed = not (point.key or point.test)
            return unkeyed or row.is_called(key.range) or same_range(row.extent, key.range)
        return True

    def _is_certain(self, point: Point, certificate: Certificate) -> bool:
        """One of the lab's own tests vouches only for the function that it measured."""
        if (
            point.function
            or not point.test
            or same_function(point.test, self.selection.key.function)
        ):
            return True
        return len(functions_listed(self.standard, point.unit or certificate.unit)) <= 1

    def _read(self, certificate: Certificate) -> Figures:
        if self.read_piece:
            return self.read_piece(certificate)
        key = replace(self.key, function=self.selection.key.function)
        found = select(self.standard, [certificate], self.value, self.unit, self.channel, key)
        narrowed = found.narrowed(certificate)
        return figures_at(self.standard, narrowed, self.value, self.unit, self.channel)


def range_of(
    standard: Standard, value: float, unit: str, key: RangeKey, days: int | None = None
) -> Range:
    """The register's range at a value, or a refusal that names the standard."""
    try:
        return range_at(standard.ranges, value, unit, key, days)
    except Refusal as refusal:
        raise type(refusal)(f"{standard.tag}: {refusal.message}", field=refusal.field) from None


def half_width(standard: Standard, row: Range, value: float, unit: str) -> float:
    """The wider side of the specification, since no correction is applied."""
    if not row.specification:
        raise Refusal(f"Enter the specification of {standard.tag} for {row}.")
    lower, upper = row.limits(value, unit)
    if lower is None or upper is None:
        raise Refusal(f"The specification of {standard.tag} for {row} is one-sided: it gives no U.")
    return float(max(abs(lower), abs(upper)))
