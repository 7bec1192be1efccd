"""The kinds of value that a procedure's keys hold. An empty text means that the key is not set."""

import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from enum import Enum
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from budgets.engine.tokens import canonical_name, is_name


class Syntax(Enum):
    """Marks a text as code, for the checks at parse time and for the editor."""

    FORMULA = "formula"
    CONDITION = "condition"
    UNIT = "unit"
    PROSE = "prose"


CODE = (Syntax.FORMULA, Syntax.CONDITION)


def _number_as_text(value: object) -> object:
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        return value
    number = Decimal(str(value))
    if not number.is_finite() or abs(number.adjusted()) > 100:
        raise ValueError(f"{value} is not a usable number")
    return f"{number:f}"


def _word(text: str) -> str:
    if not is_name(text):
        raise ValueError(
            f"“{text}” cannot be a name: use letters, digits and underscores, and start with a "
            "letter"
        )
    return canonical_name(text)


def _printable(text: str) -> str:
    text = text.replace("\r\n", "\n")
    if any(unicodedata.category(char) in ("Cc", "Cs") and char not in "\n\t" for char in text):
        raise ValueError("it holds a control character")
    return text


Name = Annotated[str, Field(max_length=40), AfterValidator(_word)]
Text = Annotated[str, Field(max_length=200), AfterValidator(_printable)]
Prose = Annotated[str, Field(max_length=4000), AfterValidator(_printable), Syntax.PROSE]
Unit = Annotated[str, Field(max_length=30), Syntax.UNIT]
Formula = Annotated[str, Field(max_length=1000), BeforeValidator(_number_as_text), Syntax.FORMULA]
Condition = Annotated[str, Field(max_length=1000), Syntax.CONDITION]


class Part(BaseModel):
    """A table of the TOML file. Its fields' titles and descriptions label the editor's forms."""

    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)


class Named(Part):
    name: Name = Field(title="Name", description="How formulas refer to it.")
    label: Text = Field("", title="Label", description="What people read.")

    @property
    def title(self) -> str:
        return self.label or self.name


def texts_of(part: Part) -> Iterator[tuple[str, str, Syntax]]:
    for key, field in type(part).model_fields.items():
        for syntax in field.metadata:
            if isinstance(syntax, Syntax) and (text := getattr(part, key)):
                yield key, text, syntax
