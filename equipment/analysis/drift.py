"""Correction and drift of one channel, or one weight, from its history."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from equipment.analysis.change import Movement, days_observed, largest_movement
from equipment.analysis.history import Certificate, Correction, Spread, Standard
from equipment.analysis.interpolation import Figures, NotCovered, amount, same_name
from equipment.analysis.ranges import NO_KEY, RangeKey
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
    key: RangeKey = NO_KEY

    @cached_property
    def latest(self) -> Observation:
        certificate = self.standard.certificate_on(self.day)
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
        return self._with_error_found(used)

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
        if standard.declared_drift is None:
            if shown.size:
                return shown
            raise Refusal(f"Declare the drift of {self._subject}. {short}, and show no change.")
        declared = self._declared(figures)
        if shown.u > declared.u:
            return shown
        return replace(declared, source=f"{declared.source} {short}, and show no more.")

    @property
    def _subject(self) -> str:
        return f"{self.standard.tag} ({self.channel})" if self.channel else self.standard.tag

    def _signed(self, value: float) -> str:
        return amount(value, self.unit, signed=True, digits=5)

    def _adjusts(self, certificate: Certificate) -> bool:
        return any(
            point.as_found not in (None, point.correction)
            and (not self.channel or not point.channel or same_name(point.channel, self.channel))
            for point in certificate.points
        )

    def _with_error_found(self, used: Correction) -> Correction:
        known = self.standard.error_found
        found = known.for_channel(self.channel) if known else None
        if found and found.certificate:
            later = self.read(found.certificate.as_found())
            source = (
                f"{used.source} Recomputed with {self._signed(later.as_found)} and "
                f"U = {amount(later.U, self.unit)}, as found on certificate "
                f"{found.certificate.number}."
            )
            return replace(
                used, value=later.as_found, U=later.U, k=later.k, dof=later.dof, source=source
            )
        # A room gauge's error in temperature leaves its humidity alone.
        if not found or found.error is None or not units.convertible(self.standard.unit, self.unit):
            return used
        error, U = (
            units.convert_difference(float(figure), self.standard.unit, self.unit)
            for figure in (found.error, found.U)
        )
        within = f" with U = {amount(U, self.unit)} (k = 2)" if U else ""
        return replace(
            used,
            value=used.value - error,
            U=math.hypot(used.U, used.k * U / 2),
            source=f"{used.source} Recomputed for an error found of {self._signed(error)}{within}.",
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
        if standard.drift_basis == "unit":
            size, basis = units.convert_difference(declared, standard.unit, self.unit), ""
        elif standard.drift_basis == "certificate":
            size, basis = declared * figures.U, f" ({compact(declared)} times the certificate's U)"
        else:
            parts, sign = (100, "%") if standard.drift_basis == "percent" else (1e6, "ppm")
            # A share of a temperature depends on the scale, so take it on the standard's own.
            own = abs(units.convert(self.value, self.unit, standard.unit)) * declared / parts
            size = units.convert_difference(own, standard.unit, self.unit)
            basis = f" ({compact(declared)} {sign} of the value)"
        source = f"The declared drift of {self._subject} is ±{amount(size, self.unit)}{basis}."
        return Spread(size=size, distribution="rectangular", source=source)
