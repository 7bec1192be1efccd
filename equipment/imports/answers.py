"""What a person can say about a file to be imported, beyond the meaning of its columns.

Besides the options there are answers with a key: "status:Current" says what that text means in
the column of statuses, "any:TBD" in every column, and "column:serial" names a target's column.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from equipment.imports.words import one_line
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
    help_text: str = ""


ANY, EMPTY, NO_COLUMN = "any", "(empty)", "(none)"
# Another answer to one of these gives other columns, to which the mapping no longer applies.
RESHAPING = ("sheet", "encoding", "separator", "heading_row")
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
    "faulty_rows": Option(
        "Rows with faults",
        {"skip": "Leave them out, and import the others"},
        only_for="register",
        default="Import nothing while there are any",
    ),
    "unmapped": Option(
        "Columns without a meaning",
        {"keep": "Keep them as the items' own fields"},
        only_for="register",
        default="Leave them out",
    ),
    "name_from": Option(
        "Name where a row has none",
        is_open=True,
        only_for="register",
        help_text="Headings, such as “Maker + Model”.",
    ),
    "sheet": Option("Sheet", is_open=True),
    "heading_row": Option("Row of the headings", is_open=True, help_text="0 if there are none."),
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


def cell_key(target: str, text: str) -> str:
    return f"{target}:{one_line(text)}"


def column_key(target: str) -> str:
    return f"column:{target}"


def names_columns(key: str) -> bool:
    return key == "name_from" or key.startswith(column_key(""))


def cell_meanings(answers: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """What to read in place of a cell's text, by target and by that text in small letters."""
    meanings: dict[str, dict[str, str]] = {}
    for key, meaning in answers.items():
        target, _, text = key.partition(":")
        if text and not names_columns(key):
            meant = "" if meaning == EMPTY else meaning
            meanings.setdefault(target, {})[one_line(text).casefold()] = meant
    return meanings
