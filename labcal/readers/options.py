"""How large a table may be, what a file can leave open, and the option that settles it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

from labcal.errors import Refusal

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class ReadOptions:
    """Answers about a file. An empty one is worked out from the content."""

    encoding: str = ""
    separator: str = ""
    decimal: str = ""
    date_order: str = ""
    sheet: str = ""

    def __post_init__(self) -> None:
        allowed = {"separator": SEPARATORS, "decimal": DECIMAL_MARKS, "date_order": DATE_ORDERS}
        for option, values in allowed.items():
            if getattr(self, option) not in ("", *values):
                name = option.replace("_", " ")
                raise Refusal(f"The {name} is one of: {', '.join(values)}.", field=option)

    @classmethod
    def from_answers(cls, answers: Mapping[str, object]) -> "ReadOptions":
        """The options among a form's fields, a command's arguments or stored answers."""
        return cls(**{option.name: str(answers.get(option.name) or "") for option in fields(cls)})


@dataclass(frozen=True)
class Choice:
    value: str
    label: str


@dataclass(frozen=True)
class Question:
    """Setting the field `option` of `ReadOptions` to a choice's value answers it."""

    option: str
    text: str
    choices: tuple[Choice, ...]


class Unclear(Refusal):
    """The content can be read in more than one way."""

    def __init__(self, option: str, text: str, choices: Mapping[str, str]) -> None:
        offered = "; ".join(f"{value} ({label})" for value, label in choices.items())
        flag = option.replace("_", "-")
        super().__init__(f"{text} Set the option “{flag}” to one of: {offered}.", field=option)
        self.question = Question(option, text, tuple(Choice(*each) for each in choices.items()))


MAX_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 1_000
MAX_CELLS = 3_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise Refusal(f"The file is larger than {MAX_BYTES // 2**20} MB. Split it into parts.")


def check_extent(rows: int, columns: int, cells: int) -> None:
    for count, limit, things in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise Refusal(
                f"The table spans more than {limit:,} {things}. "
                "Split it into parts, or delete what lies outside the data."
            )
