"""The parts of a procedure that describe a test's budget and the limits on its result."""

from typing import Literal, Self

from pydantic import Field, model_validator

from budgets.methods.format.fields import Condition, Formula, Named, Part, Text, Unit
from budgets.methods.outcome import ResultKind

WHEN = "The first row whose condition holds is used. A row without one always holds."
_SIZES = ("standard", "expanded", "half_width", "resolution")


class Input(Named):
    """A row of the budget: readings, something known of a standard, or a stated size."""

    unit: Unit = Field("", title="Unit", description="If it is not the test's unit.")
    readings: Formula = Field("", title="Readings", description="A series, evaluated as type A.")
    spread: Literal["mean", "single", "student_t"] = Field(
        "mean", title="Spread", description="s/√n, s, or t·s/√n."
    )
    source: Text = Field(
        "",
        title="From a standard",
        description="role.certificate, role.drift, role.resolution or a studied property.",
    )
    value: Formula = Field("", title="Estimate", description="0 if left empty.")
    distribution: Literal["", "normal", "rectangular", "triangular", "arcsine"] = Field(
        "", title="Distribution"
    )
    standard: Formula = Field("", title="Standard uncertainty")
    expanded: Formula = Field("", title="Expanded uncertainty")
    k: Formula = Field("", title="k")
    half_width: Formula = Field("", title="Half-width")
    resolution: Formula = Field("", title="Resolution")
    dof: Formula = Field(
        "", title="Degrees of freedom", description="A certificate's own take precedence."
    )
    group: Text = Field("", title="Group", description="Its branch of the cause-effect diagram.")
    when: Condition = Field("", title="Only when", description="Otherwise it counts as zero.")
    optional: bool = Field(
        False, title="Optional", description="Counts as zero if what it needs is not given."
    )

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        given = [key for key in ("readings", "source", *_SIZES) if getattr(self, key)]
        if len(given) > 1:
            raise ValueError(f"give only one of {' and '.join(given)}")
        if not given and not self.value:
            raise ValueError("give readings, a source, a size or a value")
        kind = given[0] if given else "value"
        if kind in ("readings", "source") and self.value:
            raise ValueError(f"the estimate comes from {kind}: remove value")
        if bool(self.k) != (kind == "expanded"):
            raise ValueError("expanded and k go together")
        if self.spread != "mean" and kind != "readings":
            raise ValueError("spread applies to readings only")
        if self.dof and kind in ("readings", "value"):
            raise ValueError("dof applies to a stated size or a source only")
        self._check_distribution(kind)
        return self

    def _check_distribution(self, kind: str) -> None:
        if kind == "half_width":
            if self.distribution in ("", "normal"):
                raise ValueError(
                    "a half_width needs a rectangular, triangular or arcsine distribution"
                )
            return
        implied = {"standard": "normal", "expanded": "normal", "resolution": "rectangular"}
        if self.distribution not in ("", implied.get(kind)):
            raise ValueError(f"a {self.distribution} distribution does not go with {kind}")


class Correlation(Part):
    a: Text = Field(title="Input")
    b: Text = Field(title="With input")
    r: Formula = Field(title="Coefficient", min_length=1)


class Coverage(Part):
    when: Condition = Field("", title="When", description=WHEN)
    k: Formula = Field("", title="k")
    probability: Formula = Field(
        "", title="Probability", description="As a fraction. Without k, k follows from it."
    )
    dof: Formula = Field(
        "", title="Degrees of freedom", description="For Student's t, in place of the effective."
    )
    monte_carlo: bool = Field(False, title="k by Monte Carlo")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.k and not self.probability:
            raise ValueError("give k or a probability")
        if sum(map(bool, (self.k, self.dof, self.monte_carlo))) > 1:
            raise ValueError("give only one of k, dof and monte_carlo")
        return self


class Capability(Part):
    when: Condition = Field("", title="When", description=WHEN)
    U: Formula = Field(title="Smallest U", min_length=1)
    label: Text = Field(
        "", title="Called", description="If it is no CMC, such as: the least U of the sequence."
    )


class Omission(Part):
    source: Text = Field(title="Source", min_length=1)
    reason: Text = Field(title="Why it is left out", min_length=1)


class Budget(Named):
    kind: ResultKind = Field(
        title="The result is",
        description="Error = indication − reference; correction = reference − indication.",
    )
    unit: Unit = Field(
        "", title="Unit", description="Of an error or correction, if it is not the test's unit."
    )
    relative_to: Literal["", "reading", "reference", "nominal", "span"] = Field(
        "", title="Relative to", description="Divides the model's result; the unit is % or ppm."
    )
    each_reading: Formula = Field(
        "",
        title="Result of each reading",
        description="A series in the result's unit, if the limits apply to every single reading.",
    )
    model: Formula = Field(title="Model", description="In terms of the inputs.", min_length=1)
    digits: int = Field(2, ge=1, le=2, title="Digits of U")
    rounding: Literal["nearest", "up"] = Field("nearest", title="Rounding of U")
    inputs: tuple[Input, ...] = Field(title="Budget rows", min_length=1, max_length=100)
    correlations: tuple[Correlation, ...] = Field((), title="Correlations")
    coverage: tuple[Coverage, ...] = Field(
        (), title="Coverage", description="If empty, k = 2, or more where the scatter calls for it."
    )
    cmc: tuple[Capability, ...] = Field((), title="Calibration and measurement capability")
    left_out: tuple[Omission, ...] = Field((), title="Sources considered and left out")


class Limit(Part):
    """The item's specification, a symmetric sum of terms, or a lower and an upper limit."""

    when: Condition = Field("", title="When", description=WHEN)
    specification: bool = Field(
        False, title="The item's specification", description="Or the datasheet row's own limits."
    )
    tolerance: Formula = Field("", title="± absolute")
    percent_of_reading: Formula = Field("", title="± % of reading")
    percent_of_range: Formula = Field("", title="± % of range")
    digits: Formula = Field("", title="± digits")
    lower: Formula = Field("", title="Lower limit")
    upper: Formula = Field("", title="Upper limit")

    @property
    def symmetric(self) -> bool:
        return any((self.tolerance, self.percent_of_reading, self.percent_of_range, self.digits))

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.specification and (self.symmetric or self.lower or self.upper):
            raise ValueError("the item's specification gives the limits: remove the others")
        if not self.specification and self.symmetric == bool(self.lower or self.upper):
            raise ValueError("give either a tolerance (±) or a lower or upper limit")
        return self
