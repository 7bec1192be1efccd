"""Correction and drift of one channel, or one weight, from its history."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from equipment.analysis.change import Movement, days_observed, largest_movement
from equipment.analysis.error_found import with_error_found
from equipment.analysis.history import Certificate, Correction, Spread, Standard
from equipment.analysis.interpolation import Figures, NotCovered, amount, same_name
from equipment.analysis.point_keys import PointKey
from equipment.analysis.ranges import Range
from equipment.analysis.selection import Selection
from equipment.analysis.trend import Observation, TrendLine, fit_line, why_no_line
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import compact


@dataclass(frozen=True, kw_only=True)
class Track:
    """One value of one channel, followed through the certificates known on a day."""

    standard: Standard
    value: float
    unit: str
    channel: str
    day: dt.date
    read: Callable[[Certificate], Figures]
    """A certificate's figures at the value; raises NotCovered."""
    selection: Selection | None = None
    """None for a piece, which is on the newest certificate or on none."""

    @cached_property
    def latest(self) -> Observation:
        certificate = self.standard.certificate_on(self.day)
        if self.selection:
            history = self.standard.history(self.day)
            certificate = self.selection.certificate_in(history)
            self.selection.require_valid(certificate, history)
        else:
            key = PointKey(unit=self.unit, range=amount(self.value, self.unit))
            piece = Selection(standard=self.standard, value=self.value, key=key)
            piece.require_valid(certificate, [certificate])
        return Observation(certificate, self.read(certificate))

    @cached_property
    def stretches(self) -> list[list[Observation]]:
        """The history, cut wherever an adjustment of unknown size at this value was made."""
        stretches: list[list[Observation]] = [[]]
        for certificate in self.standard.history(self.day):
            try:
                stretches[-1].append(Observation(certificate, self.read(certificate)))
            except NotCovered:
                if self._adjusts(certificate):
                    stretches.append([])
        return stretches

    @property
    def observations(self) -> list[Observation]:
        return [observation for stretch in self.stretches for observation in stretch]

    @cached_property
    def line(self) -> TrendLine | None:
        """The trend since the last cut, if there are enough certificates for one."""
        return None if why_no_line(self.stretches[-1]) else fit_line(self.stretches[-1])

    def correction(self) -> Correction:
        certificate, figures = self.latest.certificate, self.latest.figures
        value = figures.as_left
        source = (
            f"Certificate {certificate.number} of {certificate.date} for {self._subject} gives "
            f"{self._signed(value)} {figures.where}, with U = {amount(figures.U, self.unit)} "
            f"(k = {compact(figures.k)})."
        )
        if self.standard.drift_method == "line" and self.line:
            value = self.line.at(self.day)
            source += f" The drift line predicts {self._signed(value)} on {self.day}."
        used = Correction(
            value=value,
            U=figures.U,
            k=figures.k,
            dof=figures.dof,
            source=source,
            certificate_ids=() if certificate.id is None else (certificate.id,),
        )
        return with_error_found(
            used, self.standard, self.unit, self.channel, self.selection, self.read
        )

    def drift(self) -> Spread:
        """What the history shows; at least what is declared until it spans a whole interval."""
        figures, standard = self.latest.figures, self.standard
        interval = standard.interval_days
        in_use = None if interval is None else (self.day - self.latest.date).days
        if standard.drift_method == "line" and self.line:
            shown, observed = self._from_line(self.line), days_observed(self.stretches[-1:])
        elif standard.drift_method != "declared" and (
            movement := largest_movement(self.stretches, in_use)
        ):
            shown, observed = self._largest_change(movement, in_use), days_observed(self.stretches)
        else:
            return self._declared(figures)
        if interval is None or observed >= interval:
            return shown
        short = f"Its certificates span {observed} days, less than an interval of {interval}"
        if standard.declared_drift is None and not self._range_with_drift:
            if shown.size:
                return shown
            raise Refusal(f"Declare the drift of {self._subject}. {short}, and show no change.")
        declared = self._declared(figures)
        if shown.u > declared.u:
            return shown
        return replace(declared, source=f"{declared.source} {short}, and show no more.")

    @property
    def _subject(self) -> str:
        key = self.selection.key.range_key if self.selection else None
        part = ", ".join(filter(None, (self.channel, str(key or ""))))
        return f"{self.standard.tag} ({part})" if part else self.standard.tag

    @property
    def _range_with_drift(self) -> Range | None:
        row = self.selection.row if self.selection else None
        return row if row and row.drift else None

    def _signed(self, value: float) -> str:
        return amount(value, self.unit, signed=True, digits=5)

    def _adjusts(self, certificate: Certificate) -> bool:
        return any(
            point.as_found not in (None, point.correction)
            and (not self.channel or not point.channel or same_name(point.channel, self.channel))
            and (
                not self.selection
                or not point.function
                or self.selection.concerns(point, certificate)
            )
            for point in certificate.points
        )

    def _from_line(self, line: TrendLine) -> Spread:
        source = (
            f"A weighted line through {len(self.stretches[-1])} certificates of {self._subject} "
            f"moves by {self._signed(line.per_year)} a year; this is the uncertainty of its "
            f"prediction for {self.day}"
        )
        if line.birge_ratio > 1:
            source += f", widened {compact(line.birge_ratio, 3)} times for the scatter"
        return Spread(size=line.u_at(self.day), distribution="normal", source=f"{source}.")

    def _largest_change(self, movement: Movement, in_use: int | None) -> Spread:
        where, size = f"{self._subject} at {amount(self.value, self.unit)}", movement.scaled
        if not size:
            source = f"The certificates of {where} show no change, so drift is zero"
        else:
            source = (
                f"The largest change of {where} is {amount(movement.size, self.unit, digits=5)}, "
                f"from certificate {movement.before.certificate.number} to "
                f"{movement.after.certificate.number}"
            )
        if size and movement.factor != 1:
            source += f"; scaled to {in_use} days in use it is {amount(size, self.unit, digits=5)}"
        if self.standard.drift_method == "line":
            source += f" ({why_no_line(self.stretches[-1])})"
        return Spread(size=size, distribution="rectangular", source=f"{source}.")

    def _declared(self, figures: Figures) -> Spread:
        standard = self.standard
        if row := self._range_with_drift:
            size = float(row.drift_at(self.value, self.unit) or 0)
            source = (
                f"The declared drift of {self._subject} is “{row.drift}”: "
                f"±{amount(size, self.unit)}."
            )
            return Spread(size=size, distribution="rectangular", source=source)
        if standard.declared_drift is None:
            raise Refusal(
                f"Declare the drift of {self._subject}: "
                + (
                    "it is set to use a declared drift, and has none."
                    if standard.drift_method == "declared"
                    else f"no two certificates show it at {amount(self.value, self.unit)}."
                )
            )
        declared = float(standard.declared_drift)
        if (
            standard.drift_basis == "unit"
            and self.selection
            and self.selection.key.function
            and not units.convertible(standard.unit, self.unit)
        ):
            raise Refusal(f"Declare the drift of {self._subject} in the table of its ranges.")
        if standard.drift_basis == "unit":
            size, basis = units.convert_difference(declared, standard.unit, self.unit), ""
        elif standard.drift_basis == "certificate":
            size, basis = declared * figures.U, f" ({compact(declared)} times the certificate's U)"
        else:
            parts, sign = (100, "%") if standard.drift_basis == "percent" else (1e6, "ppm")
            # A share of a temperature depends on the scale, so take it on the standard's own.
            scale = standard.unit if units.convertible(standard.unit, self.unit) else self.unit
            own = abs(units.convert(self.value, self.unit, scale)) * declared / parts
            size = units.convert_difference(own, scale, self.unit)
            basis = f" ({compact(declared)} {sign} of the value)"
        source = f"The declared drift of {self._subject} is ±{amount(size, self.unit)}{basis}."
        return Spread(size=size, distribution="rectangular", source=source)
