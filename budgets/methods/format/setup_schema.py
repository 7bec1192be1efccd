"""The parts of a procedure that hold for a whole run: what is entered, and its standards."""

from typing import Literal, Self

from pydantic import Field, model_validator

from budgets.methods.format.choices import check_choices, choices_in, name_of
from budgets.methods.format.fields import Formula, Name, Named, Part, Text, Unit

UNIT = "The procedure's or test's unit if left empty; 1 for a pure number."
GOES_WITH = "One of two that serve instead of each other."


class Schedule(Part):
    name: Text = Field(title="Name", min_length=1)
    every: int = Field(title="Every", ge=1, le=1000)
    period: Literal["days", "months", "years"] = Field(title="Period")
    after_move: bool = Field(False, title="Due after a move")

    @property
    def interval(self) -> str:
        return f"every {self.period[:-1] if self.every == 1 else f'{self.every} {self.period}'}"


class RunInput(Named):
    """A number that the technician enters once for the run: a condition or a parameter."""

    unit: Unit = Field("", title="Unit", description=UNIT)
    default: Formula = Field("", title="Default")
    lower: Formula = Field("", title="At least")
    upper: Formula = Field("", title="At most")
    optional: bool = Field(False, title="Optional")
    recommended: bool = Field(
        False, title="Recommended", description="Optional, but its absence is flagged and printed."
    )

    @property
    def required(self) -> bool:
        return not (self.optional or self.recommended)


class Parameter(RunInput):
    """What is each run's own. A text, such as the make of a pipette's tips, is only printed."""

    text: bool = Field(False, title="Text", description="Words in place of a number.")
    choices: Text = Field(
        "", title="Choices", description="For a text, such as: Gauge; Absolute. Formulas see them."
    )

    @model_validator(mode="after")
    def _no_number_keys(self) -> Self:
        if self.text and any((self.unit, self.default, self.lower, self.upper)):
            raise ValueError("a text has no unit, default or bounds")
        if self.choices and not (self.text and self.words):
            raise ValueError("choices are words, and need “text = true”")
        check_choices(self.words, ())
        if len(set(map(name_of, self.words))) < len(self.words):
            raise ValueError("the choices must differ in their letters or digits")
        return self

    @property
    def words(self) -> tuple[str, ...]:
        return choices_in(self.choices)


class Declared(Named):
    """A number from elsewhere: a property of the item, or a figure kept by an earlier run."""

    unit: Unit = Field("", title="Unit", description=UNIT)


class Role(Named):
    unit: Unit = Field("", title="Unit", description="Formulas see the standard in this unit.")
    signal_unit: Unit = Field(
        "", title="Read in", description="Such as ohm, if its certificate's curve gives the value."
    )
    use: Literal["one", "per_point", "sum"] = Field(
        "one",
        title="Use",
        description="One standard; one of several at each point; or several added together.",
    )
    calibrated: bool = Field(True, title="Needs a certificate")
    optional: bool = Field(False, title="Optional")
    instead_of: Text = Field(
        "", title="Instead of the role", description="A run uses one or the other."
    )
    goes_with: Text = Field("", title="Only with the role", description=GOES_WITH)
    studies: tuple[Name, ...] = Field(
        (), title="Studied properties", description="Such as uniformity and stability."
    )
    max_U: Formula = Field("", title="Largest U")
    U_below: Formula = Field("", title="U below", description="The same, but not itself allowed.")
    min_ratio: Formula = Field("", title="Least tolerance / U")
    covers_from: Formula = Field("", title="Calibrated from")
    covers_to: Formula = Field("", title="Calibrated up to")
