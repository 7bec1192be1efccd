"""What a file can leave open: the question that is asked, and the option that answers it."""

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
