"""Text to rows of cells: finding the separator, and splitting by it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise

from labcal.errors import Refusal
from labcal.numbers import plain_characters
from labcal.readers.cells import Kind, kind_of, spelling
from labcal.readers.labels import says_unusable
from labcal.readers.options import MAX_COLUMNS, SEPARATORS, Unclear, check_extent
from labcal.readers.unit_names import as_unit
from labcal.spreadsheets import unguarded

SAMPLE_LINES = 150
_END = "\x00"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
# Spaces, and the point where a label runs into its value: "N- 0.02", "S100.01", "T=20.1".
_BETWEEN_WORDS = re.compile(
    r"[ \t]+|(?<=[A-Za-z])(?=[+-] +\d)|(?<=^[SUDNG])(?=[+-]?\d+[.,]\d)|(?<=[A-Za-z][=:])(?=[+-]?\d)"
)
_LABVIEW = re.compile(r"\s*LabVIEW Measurement([\t,;])")
# A weighing indicator's sign in a cell of its own, which may be blank: "ST,GS,-,  1.240,kg".
_SIGN_APART = re.compile(r"\b((?:ST|US|OL)([,;\t])(?:GS|NT|TR)\2) *([+-]?) *\2 *(?=[0-9])")
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)


def split(text: str, separator: str = "") -> tuple[list[list[str]], str]:
    """The rows, and the separator that made them."""
    check_extent(text.count("\n"), 0, 0)
    text = _SIGN_APART.sub(r"\1\3", _FENCE.sub("", text))
    character = SEPARATORS.get(separator, "")
    if (declared := _DECLARED.match(text)) and declared[1] != '"':
        character = character or declared[1]
        text = text[declared.end() :]
    if labview := _LABVIEW.match(text):
        character = character or labview[1]
    character = character or _find_separator(text)
    rows: list[list[str]] = []
    # Logs repeat their values, and one object for each value takes a fraction of the memory.
    seen: dict[str, str] = {}
    cells = 0
    for fields in _spaced_rows(text) if character == " " else _separated_rows(text, character):
        while fields and not fields[-1].strip():
            fields.pop()
        cells += len(fields)
        check_extent(len(rows), len(fields), cells)
        texts = (unguarded(field.strip()).strip() for field in fields)
        rows.append([seen.setdefault(cell, cell) for cell in texts])
    return rows, character


def _separated_rows(text: str, separator: str) -> Iterator[list[str]]:
    lines = chain(_bounded_lines(_with_quotes_doubled(text, separator), separator), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for fields in reader:
            if fields == [_END]:
                return
            if fields and fields[-1].endswith(_END):
                break
            line = reader.line_num + 1
            yield fields
    except csv.Error:
        pass
    raise Refusal(f"Line {line} has a quotation mark that is never closed, or an overlong cell.")


def _with_quotes_doubled(text: str, separator: str) -> str:
    """Some programs quote a cell without doubling the inch mark in it: "Caliper 6" digital"."""
    if '"' not in text:
        return text
    mark = re.escape(separator)
    end = rf'"(?= *(?:{mark}|$))'
    proper, loose = r'[^"]*(?:""[^"]*)*', rf'(?:(?!{mark} *")[^\n]){{1,2000}}?'
    return re.sub(
        rf'(?m)(?<![^\n{mark}]) *"(?:{proper}{end}|({loose}){end})',
        lambda cell: '"{}"'.format(cell[1].replace('"', '""')) if cell[1] else cell[0],
        text,
    )


def _bounded_lines(text: str, separator: str) -> Iterator[str]:
    for line in io.StringIO(text):
        # Spreadsheets pad rows with separators up to their last column, the 16,384th.
        check_extent(0, line.count(separator) // 20, 0)
        yield line


def _find_separator(text: str) -> str:
    lines = [line[:4000] for line in text.split("\n") if line.strip()]
    if len(lines) > 2 * SAMPLE_LINES:
        lines = lines[:SAMPLE_LINES] + lines[-SAMPLE_LINES:]
    scores = {separator: _score(lines, separator) for separator in "\t;|,"}
    best = max(scores.values())
    # Commas also occur in numbers and prose, so the rarer characters win a close contest.
    separator = next(each for each, score in scores.items() if score >= 0.6 * best)
    if separator == "," and _commas_are_decimal(lines):
        return " "
    with_values = [line for line in lines if any(map(_is_value, _words(line)))]
    if 2 * sum(separator in line for line in with_values) < len(with_values):
        return separator if best > len(with_values) * 2 else " "
    return separator if best else "\t"


def _score(lines: list[str], separator: str) -> int:
    """How many values the separator sets free, and how many rows it gives one width."""
    rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
    rows = [row for row in rows if len(row) > 1]
    values = sum(_is_value(cell.strip()) for row in rows for cell in row)
    return values + max(Counter(map(len, rows)).values(), default=0)


def _is_value(cell: str) -> bool:
    return kind_of(cell) > Kind.TEXT


def _commas_are_decimal(lines: list[str]) -> bool:
    """Whether lines like `20,11` are one number each, and not two whole numbers."""
    numeric = [line for line in lines if re.search(r"\d,\d", line)]
    decimal = [line for line in numeric if _only_in_numbers(line)]
    if len(decimal) <= len(numeric) * 0.7:
        return False
    first = lines.index(decimal[0])
    names = next(csv.reader([lines[first - 1]])) if first else []
    padded = len(names) > 1 and not names[1]
    if len(names) > 1 and not (padded or names[1].startswith(" ") or as_unit(names[1])):
        return False
    counts = [int(line.partition(",")[0]) for line in decimal if re.match(r"\d{1,9},", line)]
    numbered = len(counts) > 2 and counts[0] < 2 and all(b == a + 1 for a, b in pairwise(counts))
    if padded or numbered:
        raise Unclear(
            "separator",
            f"Is “{decimal[0].strip()}” one number or two?",
            {"space": "one, with a comma in it", "comma": "two, with a comma between them"},
        )
    return True


def _only_in_numbers(line: str) -> bool:
    words = [word for word in line.split() if "," in word]
    return all(
        spelling(word) and (word.count(",") == 1 or re.fullmatch(r"[^.]*\.\d+", word))
        for word in words
    )


def _spaced_rows(text: str) -> Iterator[list[str]]:
    """Rows of a printout. The words before a line's first value are one cell, its label."""
    rows = [_labelled(line) for line in text.split("\n")]
    values = [row for row in rows if row[1]]
    labelled = any(label for label, _ in values)
    mostly_bare = 2 * sum(not label for label, _ in values) > len(values)
    width = Counter(len(cells) for _, cells in values).most_common(1)[0][0] if values else 1
    for label, cells in rows:
        if cells:
            yield [label, *cells] if labelled else cells
        elif label:
            names = _headings(label, width)
            if not labelled and len(names) == width + 1:  # "Date Time" stands over one cell.
                names[:2] = [" ".join(names[:2])]
            over_values = len(names) == width and (width > 1 or mostly_bare)
            yield ["", *names] if labelled and over_values and not says_unusable(label) else names
        else:
            yield []


def _labelled(line: str) -> tuple[str, list[str]]:
    words = _words(line)
    first = next((index for index, word in enumerate(words) if _is_value(word)), None)
    # Two names ending in numbers, as in "Probe 1  Probe 2", are headings.
    if first is None or (first and re.fullmatch(r"(\D+ \d{1,3}\b){2,}\D*", line)):
        return line.strip(), []
    return " ".join(words[:first]), words[first:]


def _headings(line: str, width: int) -> list[str]:
    ways = [re.split(r"\s{2,}", line), re.split(r"\s+(?![\s(\[°%]|\d+\b)", line)]
    return next((way for way in ways if width > 1 and len(way) - width in (0, 1)), [line])


def _words(line: str) -> list[str]:
    """The line's words, with signs, units and times of day kept beside what they belong to."""
    words: list[str] = []
    for word in _BETWEEN_WORDS.split(line.strip(), maxsplit=MAX_COLUMNS):
        if words and _continues(words[-1], word):
            words[-1] += f" {word}"
        elif word:
            words.append(word)
    return words


def _continues(before: str, word: str) -> bool:
    if plain_characters(before) in ("+", "-"):
        return word[:1].isdigit()
    if word[:1].isdigit() and ":" not in word:
        return False
    return kind_of(f"{before} {word}") in (Kind.TIME, Kind.WHOLE, Kind.FRACTION)
