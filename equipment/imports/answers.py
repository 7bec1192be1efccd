"""What a person can say about a file to be imported, beyond the meaning of its columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from labcal.errors import Refusal
from labcal.readers.decoding import CODE_PAGES, MIXED
from labcal.readers.options import SEPARATORS


@dataclass(frozen=True)
class Option:
    label: str
    choices: Mapping[str, str] = field(default_factory=dict)
    is_open: bool = False
    """Whether values beyond the choices are allowed."""
    only_for: str = ""
    default: str = "From the file"


INTERVALS = ("6 months", "1 year", "2 years", "3 years")
OPTIONS = {
    "existing": Option(
        "Items already registered",
        {"update": "Update them from the file"},
        only_for="register",
        default="Leave them as they are",
    ),
    "accept": Option(
        "Certificates",
        {"now": "Accept them now (quality manager)"},
        only_for="history",
        default="Leave them to be accepted",
    ),
    "sheet": Option("Sheet", is_open=True),
    "encoding": Option(
        "Encoding", {**CODE_PAGES, MIXED: "Unicode with Western letters"}, is_open=True
    ),
    "separator": Option("Separator", {name: name.capitalize() for name in SEPARATORS}),
    "decimal": Option("Decimal mark", {"point": "Point", "comma": "Comma"}),
    "date_order": Option(
        "Order of dates", {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
    ),
    "interval": Option(
        "Interval where a row has none",
        dict(zip(INTERVALS, INTERVALS, strict=True)),
        is_open=True,
        only_for="register",
    ),
    "interval_unit": Option(
        "A bare interval is in",
        {"days": "Days", "months": "Months", "years": "Years"},
        only_for="register",
    ),
    "percent_of": Option(
        "A tolerance in % is of the", {"reading": "Reading", "range": "Range"}, only_for="register"
    ),
    "k": Option(
        "Coverage factor where a row has none",
        {"2": "2", "1": "1"},
        is_open=True,
        only_for="history",
    ),
    "sign": Option(
        "A difference of uncertain sign is",
        {
            "correction": "True value − reading or nominal value",
            "error": "Reading or nominal value − true value",
        },
        only_for="history",
        default="Ask",
    ),
    "other_columns": Option(
        "Columns of numbers that are not mapped",
        {"ignore": "Leave them out"},
        only_for="history",
        default="Ask",
    ),
}


def options_for(kind: str) -> dict[str, Option]:
    return {name: option for name, option in OPTIONS.items() if option.only_for in ("", kind)}


def checked_answers(kind: str, answers: Mapping[str, str]) -> dict[str, str]:
    """The answers that are not empty, or a refusal of one that makes no sense."""
    options = options_for(kind)
    given = {name: value for name, value in answers.items() if value}
    for name, value in given.items():
        if name not in options:
            raise Refusal(f"“{name}” is not one of: {', '.join(options)}.", field="answers")
        if value not in options[name].choices and not options[name].is_open:
            raise Refusal(f"“{name}” is one of: {', '.join(options[name].choices)}.", field=name)
    return given
