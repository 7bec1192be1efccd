"""An item's channels, properties, own fields and ranges, as forms and spreadsheets hold them."""

import csv
import io
import re
from collections.abc import Mapping, Sequence

from equipment.analysis.range_tables import RANGE_COLUMNS, as_json, ranges_from_json
from equipment.models.validators import MAX_CHANNELS, split_figure
from labcal.errors import Refusal

# What a spreadsheet holds in one cell.
LONGEST_CELL = 32_767
# Not one of the separators that a CSV file may have.
_BAR = "¦"


def channels_text(names: Sequence[str]) -> str:
    text = "; ".join(names)
    # A closing semicolon keeps a lone name like "8" or "A, left" from being read as several.
    return text if parse_channels(text) == list(names) else f"{text};"


def parse_channels(text: str) -> list[str]:
    """Names between semicolons or commas, or just a count.

    >>> parse_channels("A, B"), parse_channels("3"), parse_channels("1")
    (['A', 'B'], ['1', '2', '3'], [])
    """
    if re.fullmatch(r"[0-9]{1,3}(\.0)?", text.strip()) and float(text) <= MAX_CHANNELS:
        count = int(float(text))
        return [str(number) for number in range(1, count + 1)] if count > 1 else []
    names = re.split(r"[;\n]" if ";" in text else r"[,\n]", text)
    return [name.strip() for name in names if name.strip()]


def properties_text(properties: Mapping[str, str]) -> str:
    return "; ".join(f"{name} = {figure}" for name, figure in sorted(properties.items()))


def parse_properties(text: str) -> dict[str, str]:
    """
    >>> parse_properties("volume = 250,5 l; shelves: 4")
    {'volume': '250.5 l', 'shelves': '4'}
    """
    properties = {}
    for entry in filter(str.strip, re.split(r"[;\n]", text)):
        match = re.fullmatch(r"\s*([^=:]*?)\s*[=:]\s*(\S.*)", entry)
        if not match:
            raise Refusal(f"Write “{entry.strip()}” like “volume = 250 l”.")
        if match[1] in properties:
            raise Refusal(f"{match[1]} is given twice.")
        properties[match[1]] = " ".join(split_figure(match[2])).strip()
    return properties


def own_fields_text(fields: Mapping[str, str]) -> str:
    return "\n".join(f"{name} = {text}" for name, text in sorted(fields.items()))


def parse_own_fields(text: str) -> dict[str, str]:
    """
    >>> parse_own_fields("Cost centre = 4711; 4712\\nFunding =")
    {'Cost centre': '4711; 4712'}
    """
    fields = {}
    for line in filter(str.strip, text.split("\n")):
        name, sign, value = (part.strip() for part in line.partition("="))
        if not sign:
            raise Refusal(f"Write “{name}” like “Cost centre = 4711”.")
        if name in fields:
            raise Refusal(f"{name} is given twice.")
        fields[name] = value
    return {name: value for name, value in fields.items() if value}


def ranges_text(ranges: Sequence[Mapping[str, str]]) -> str:
    """A small table for one cell: a line to a range, with bars between the columns."""
    names = [name for name in RANGE_COLUMNS if any(name in row for row in ranges)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=_BAR, lineterminator="\n")
    writer.writerow(RANGE_COLUMNS[name][0] for name in names)
    writer.writerows([row.get(name, "") for name in names] for row in ranges)
    if len(table := text.getvalue().strip("\n")) > LONGEST_CELL:
        return f"{len(ranges)} ranges, too many for one cell"
    return table


def parse_ranges(text: str) -> list[dict[str, str]]:
    """
    >>> parse_ranges("Function¦Unit¦To\\nDC voltage¦V¦6")
    [{'function': 'DC voltage', 'unit': 'V', 'maximum': '6'}]
    """
    fields = {heading.casefold(): name for name, (heading, _) in RANGE_COLUMNS.items()}
    try:
        headings, *rows = (row for row in csv.reader(text.splitlines(), delimiter=_BAR) if row)
        names = [fields[heading.strip().casefold()] for heading in headings]
        table = [dict(zip(names, map(str.strip, row), strict=True)) for row in rows]
    except (csv.Error, KeyError, ValueError):
        table = []
    if not table:
        raise Refusal(
            "Write a line of headings such as “Function¦Unit¦To”, then a line with as many cells "
            "for each range."
        )
    return as_json(ranges_from_json(table))
