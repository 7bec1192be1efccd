"""The part of a procedure that fits a curve to a test's points."""

from typing import Literal, Self

from pydantic import Field, model_validator

from budgets.methods.format.fields import Formula, Part, Unit
from equipment.analysis.curves.equations import (
    HIGHEST_DEGREE,
    Equation,
    Kind,
    SubRangeName,
    ThermocoupleType,
)


class Fit(Part):
    kind: Kind = Field(title="Equation")
    degree: int | None = Field(None, title="Degree of a polynomial", ge=1, le=HIGHEST_DEGREE)
    sub_range: SubRangeName = Field("", title="ITS-90 sub-range")
    thermocouple: Literal[ThermocoupleType, "chosen"] = Field(
        "",
        title="Thermocouple type",
        description="The polynomial is the deviation from it. It can be chosen in each run.",
    )
    x: Formula = Field(title="Reference value x", min_length=1)
    x_unit: Unit = Field("degC", title="Unit of x", min_length=1)
    y: Formula = Field(title="Signal y", min_length=1)
    y_unit: Unit = Field(title="Unit of y", min_length=1)
    step: Formula = Field("", title="Step of the table", description="No table if left empty.")

    @property
    def equation(self) -> Equation:
        """Until a run has chosen the type, any stands for it."""
        return Equation(
            kind=self.kind,
            sub_range=self.sub_range,
            thermocouple="K" if self.thermocouple == "chosen" else self.thermocouple,
            unit=self.x_unit,
            signal_unit=self.y_unit,
        )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.degree is None) == (self.kind == "polynomial"):
            raise ValueError("a polynomial, and no other equation, has a degree")
        self.equation.check_equation()
        return self
