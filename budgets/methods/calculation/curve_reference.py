"""A role's standard at one point, where it is read as a signal and its curve gives the value."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from statistics import fmean
from typing import Self

from budgets.methods.calculation.references import Reference
from budgets.methods.format.values import Absent, Missing, Summarised, Value, Values, decimal
from equipment.analysis.curve_standard import CurveStandard
from equipment.analysis.history import Correction


@dataclass(frozen=True)
class CurveReference(Reference):
    """`value` is what the curve in force makes of the mean of `signals`."""

    sensor: CurveStandard
    signals: Decimal | Values | Summarised

    @classmethod
    def of(cls, plain: Reference, signals: Value | None) -> Self:
        """Without signals it is looked up at the value of `plain`."""
        used = plain.used[0]
        sensor = CurveStandard(
            standard=used.standard,
            unit=plain.unit,
            signal_unit=plain.role.signal_unit,
            day=plain.run_values.facts.day,
            channel=used.channel,
            key=plain.key,
        )
        if isinstance(signals, Absent):
            raise Missing(signals)
        if signals is None:
            value, signals = plain.value, decimal(sensor.signal_at(plain.value))
        else:
            value = sensor.value_of(_mean(signals))
        indicating = replace(used, standard=sensor.indicating(value))
        return cls(plain.run_values, plain.point, plain.role, (indicating,), value, sensor, signals)

    @cached_property
    def correction(self) -> Correction:
        found = self._use.correction()
        return replace(found, source=f"{self.sensor.source_at(self.value)} {found.source}")

    def named(self, name: str) -> Value:
        if name == "sensitivity":
            return decimal(self.sensor.sensitivity_at(self.value))
        return self._readings() if name == "readings" else super().named(name)

    def _readings(self) -> Value:
        """Along the tangent at their mean, so that scatter takes none out of the curve's range."""
        signals, mean = self.signals, _mean(self.signals)
        slope = self.sensor.sensitivity_at(self.value)
        if isinstance(signals, Summarised):
            return Summarised(decimal(self.value), signals.s * decimal(abs(slope)), signals.n)
        if isinstance(signals, Decimal):
            return decimal(self.value)
        steps = {key: float(signal) - mean for key, signal in signals.by_key.items()}
        return Values({key: decimal(self.value + slope * step) for key, step in steps.items()})


def _mean(signals: Decimal | Values | Summarised) -> float:
    if isinstance(signals, Values):
        return fmean(signals.numbers)
    return float(signals.mean if isinstance(signals, Summarised) else signals)
