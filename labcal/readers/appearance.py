"""What an XLSX cell shows and calamine does not report: zeros, per cent signs and errors.

A cell that shows 99.60 holds 99.6. A format only ever adds zeros here: digits that it hides are
kept. A formula that has failed, or was never calculated, must not pass for an empty cell.
"""

import io
import re
import zipfile
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from xml.etree.ElementTree import fromstring

_BUILT_IN = {"2": "0.00", "4": "0.00", "9": "0%", "10": "0.00%", "39": "0.00", "40": "0.00"}
_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_CELL = re.compile(rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")(?=[^>]*?\bs="(\d+)")[^>]*(?<!/)>')
_FAILED = re.compile(
    rb'<c (?=[^>]*?\br="([A-Z]+)(\d+)")(?:[^>]*?\bt="e"[^>]*>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]*)'
    rb'|(?![^>]*t="str")[^>]*><f[^>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>)'
)
NOT_CALCULATED = "#UNCALCULATED"


@dataclass(frozen=True)
class NumberFormat:
    whole_digits: int = 1
    places: int = 0
    per_cent: bool = False

    @classmethod
    def parse(cls, code: str) -> "NumberFormat":
        pattern = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", code).partition(";")[0]
        match = re.fullmatch(r"[ +#,]*(0+)(?:\.(0*)#*)? *(%?) *", pattern)
        return cls(len(match[1]), len(match[2] or ""), bool(match[3])) if match else cls()

    def text(self, number: Decimal) -> str:
        if self.per_cent:
            number = number.scaleb(2)
        if not number.is_finite() or abs(number.adjusted()) > 20:
            return str(number)
        whole, _, fraction = f"{abs(number):f}".partition(".")
        digits = f"{whole.zfill(self.whole_digits)}.{fraction.ljust(self.places, '0')}".rstrip(".")
        return ("-" if number < 0 else "") + digits + (" %" if self.per_cent else "")


GENERAL = NumberFormat()


class Appearance:
    """One sheet's formats and errors, by row and column. Other kinds of workbook have none."""

    def __init__(self, content: bytes, sheet: str) -> None:
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                markup = archive.read(_sheet_path(archive, sheet))
                styles = _styles(archive) if "xl/styles.xml" in archive.namelist() else {}
        except (zipfile.BadZipFile, KeyError):
            markup, styles = b"", {}
        self._formats: dict[int, dict[int, NumberFormat]] = {}
        for cell in _CELL.finditer(markup if styles else b""):
            if style := styles.get(int(cell[3])):
                self._formats.setdefault(int(cell[2]) - 1, {})[_column_index(cell[1])] = style
        self.errors = {
            (int(cell[2]) - 1, _column_index(cell[1])): (cell[3] or b"").decode() or NOT_CALCULATED
            for cell in _FAILED.finditer(markup)
        }

    def format_at(self, row: int, column: int) -> NumberFormat:
        return self._formats.get(row, {}).get(column, GENERAL)


def _styles(archive: zipfile.ZipFile) -> dict[int, NumberFormat]:
    root = fromstring(archive.read("xl/styles.xml"))
    codes = _BUILT_IN | {
        each.attrib["numFmtId"]: each.attrib["formatCode"]
        for each in root.iterfind("{*}numFmts/{*}numFmt")
    }
    styles = (
        NumberFormat.parse(codes.get(style.get("numFmtId", ""), ""))
        for style in root.iterfind("{*}cellXfs/{*}xf")
    )
    return {index: style for index, style in enumerate(styles) if style != GENERAL}


def _sheet_path(archive: zipfile.ZipFile, name: str) -> str:
    sheets = fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    relation = {sheet.get("name"): sheet.get(_RELATION) for sheet in sheets}[name]
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = {link.get("Id"): link.attrib["Target"] for link in links}[relation]
    return target[1:] if target.startswith("/") else f"xl/{target}"


@cache
def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
