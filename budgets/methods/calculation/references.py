"""A role's standard at one point, as equipment.analysis answers for it."""

from dataclasses import dataclass
from functools import cached_property

from budgets.methods.calculation.run_values import RunValues
from budgets.methods.facts import ChosenPoint, Facts, Used
from budgets.methods.format.schema import Role
from budgets.methods.format.values import Absent, Missing
from equipment.analysis.history import Correction, Spread
from equipment.analysis.standard import correction_at, drift_at, property_at, resolution_of
from equipment.analysis.weights import Load, load_of
from labcal.errors import Refusal


@dataclass(frozen=True)
class Reference:
    """`value` is where the standard is looked up: its indication, or the nominal load."""

    run_values: RunValues
    point: ChosenPoint
    role: Role
    used: tuple[Used, ...]
    value: float

    @property
    def unit(self) -> str:
        return self.run_values.unit_of(self.role.unit)

    @property
    def names(self) -> tuple[str, ...]:
        """What the technician is to use here."""
        if self.role.use == "sum":
            return tuple(piece.name for piece in self._load.pieces)
        return (self.used[0].name,)

    @cached_property
    def _load(self) -> Load:
        probes = {used.name for used in self.run_values.facts.standards if used not in self.used}
        return load_of(
            [used.standard for used in self.used],
            self.value,
            unit=self.unit,
            day=self.run_values.facts.day,
            names=[name for name in self.point.standards if name not in probes],
        )

    @cached_property
    def correction(self) -> Correction:
        if self.role.use == "sum":
            return self._load.correction()
        used, day = self.used[0], self.run_values.facts.day
        return correction_at(
            used.standard, self.value, unit=self.unit, day=day, channel=used.channel
        )

    def spread(self, name: str) -> Spread:
        """Its drift, its resolution or a studied property."""
        used, day = self.used[0], self.run_values.facts.day
        if name == "resolution":
            return resolution_of(used.standard, unit=self.unit)
        if name != "drift":
            return property_at(used.standard, name, self.value, unit=self.unit, day=day)
        if self.role.use == "sum":
            return self._load.drift()
        return drift_at(used.standard, self.value, unit=self.unit, day=day, channel=used.channel)

    def figure(self, name: str) -> float:
        if name == "nominal":
            return self.value
        if name in ("value", "correction"):
            return self.correction.value + (self.value if name == "value" else 0.0)
        if name in ("U", "u", "k"):
            return float(getattr(self.correction, name))
        return self.spread(name).size * (2 if name == "resolution" else 1)


def standards_chosen(
    facts: Facts, role: Role, point: ChosenPoint, position: int
) -> tuple[Used, ...]:
    """Those in the role that serve a point, which has that position in its test."""
    candidates = facts.in_role(role.name)
    if not candidates:
        raise Missing(Absent(f"Choose a standard as “{role.title}”.", pending=not role.optional))
    if role.use == "sum":
        return tuple(candidates)
    if role.use == "one" and len(candidates) > 1:
        raise Refusal(f"Choose only one standard as “{role.title}”.")
    named = [used for used in candidates if used.name in point.standards]
    if len(named) == 1 or len(candidates) == 1:
        return ((named or candidates)[0],)
    points = facts.points_of(point.test)
    if len(candidates) == len(points) and not any(each.standards for each in points):
        return (candidates[position],)
    raise Refusal(f"Say which one of {', '.join(used.name for used in candidates)} is used here.")
