"""Reading and writing a procedure: TOML text or a mapping in, a checked `Method` out, and back."""

import re
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache

import tomlkit
from pydantic import JsonValue, ValidationError
from pydantic_core import ErrorDetails
from tomlkit.items import Array, Table

from budgets.methods.format.fields import Part, Syntax
from budgets.methods.format.locations import BadProcedure, Problem
from budgets.methods.format.schema import Method
from budgets.methods.format.validation import problems_in
from equipment.analysis.range_tables import as_json
from equipment.analysis.ranges import DatasheetRow
from labcal.errors import Refusal

MAX_LENGTH = 500_000
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")
_REASONS = {
    "missing": "This must be given.",
    "extra_forbidden": "Unknown key.",
    "unexpected_keyword_argument": "Unknown key.",
    "string_type": "Write this as text, in quotation marks.",
    "string_too_short": "This must be given.",
    "too_short": "At least one must be given.",
    "tuple_type": "Write this as a list; a row's table has double brackets, as in [[tests]].",
    "model_type": "Write this as a table of keys and values.",
}


@lru_cache(maxsize=128)
def parse_toml(text: str) -> Method:
    """Refuses with the line of a syntax error, or with the places of all other faults."""
    if len(text) > MAX_LENGTH:
        raise Refusal(f"A procedure has at most {MAX_LENGTH:,} characters.")
    try:
        document = tomllib.loads(text.removeprefix("\ufeff"), parse_float=Decimal)
    except RecursionError:
        raise Refusal("This is not a procedure: it is nested too deeply.") from None
    except ValueError as error:
        raise Refusal(f"This is not valid TOML: {error}.") from error
    return parse_mapping(document)


def parse_mapping(document: Mapping[str, object]) -> Method:
    if document.get("format") not in (1, 2):
        why = "This version of LabCal reads procedures that begin with “format = 1” or 2."
        raise BadProcedure([(("format",), why)], document)
    try:
        method = Method.model_validate(document)
    except ValidationError as error:
        raise BadProcedure(_problems(error.errors()), document) from error
    if problems := problems_in(method):
        raise BadProcedure(problems, document)
    return method


def to_mapping(method: Method) -> dict[str, JsonValue]:
    """Plain data that `parse_mapping` takes back, without the keys that are at their defaults."""
    return method.model_dump(mode="json", exclude_defaults=True)


def to_toml(method: Method) -> str:
    return tomlkit.dumps(_table(method))


def with_datasheet(text: str, rows: tuple[DatasheetRow, ...]) -> str:
    """A procedure's text with those rows. Its comments and layout stay."""
    document = tomlkit.parse(text)
    for test in document.get("tests", ()):
        if test.get("or_datasheet"):
            for key in ("or_datasheet", "points", "ascending"):
                test.pop(key, None)
            test["datasheet"] = True
    document.pop("datasheet", None)
    document["datasheet"] = _lines(rows)
    return tomlkit.dumps(document)


def _problems(errors: list[ErrorDetails]) -> list[Problem]:
    # A list whose rows were all refused is also reported as empty, which would only mislead.
    places = [error["loc"] for error in errors]
    return [
        (error["loc"], _reason(error))
        for error in errors
        if not any(p[: len(error["loc"])] == error["loc"] and p != error["loc"] for p in places)
    ]


def _reason(error: ErrorDetails) -> str:
    if error["type"] in _REASONS:
        return _REASONS[error["type"]]
    text = re.sub(r"^(Input|String|Tuple) ", "It ", error["msg"].removeprefix("Value error, "))
    return f"{text[0].upper()}{text[1:].replace(' after validation', '')}."


def _lines(rows: tuple[DatasheetRow, ...]) -> Array:
    """A line to a row. Parsing is linear, while appending to a tomlkit array is not."""
    cells = (
        (f"{k} = {tomlkit.string(v).as_string()}" for k, v in row.items()) for row in as_json(rows)
    )
    return tomlkit.array("".join(("[\n", *(f"  {{ {', '.join(row)} }},\n" for row in cells), "]")))


def _table(part: Part) -> Table:
    table = tomlkit.table()
    for key, field in type(part).model_fields.items():
        value = getattr(part, key)
        if value == field.default:
            continue
        if isinstance(value, Part):
            table[key] = _table(value)
        elif isinstance(value, tuple) and value and isinstance(value[0], Part):
            table[key] = rows = tomlkit.aot()
            rows.extend(map(_table, value))
        elif key == "datasheet" and isinstance(value, tuple):
            table[key] = _lines(value)
        elif Syntax.FORMULA in field.metadata and _NUMBER.fullmatch(value) and value != "-0":
            table[key] = tomlkit.value(value)
        else:
            table[key] = list(value) if isinstance(value, tuple) else value
    return table
