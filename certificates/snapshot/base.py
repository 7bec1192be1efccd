"""What the parts of a snapshot share."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Verdict = Literal["pass", "conditional_pass", "conditional_fail", "fail", "undecided"]
DecimalText = Annotated[str, Field(pattern=r"^([+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?)?$")]
"""A number with the digits to print, or "" where there is none."""

Marked = Annotated[
    tuple[tuple[str | tuple[str, str, str], ...], ...] | None,
    Field(exclude_if=lambda marked: marked is None),
]
"""Sentences as words and quantities (number, unit, symbol). Results calculated by release 1 have
None, which is not written, so that the hashes of their drafts hold."""


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Figure(Frozen):
    """A named number: a condition, a parameter or a result that spans a table."""

    label: str
    text: DecimalText
    unit: str = ""
