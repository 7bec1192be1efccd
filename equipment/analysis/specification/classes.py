"""Accuracy classes from the tables of standards, each with the values for which it holds."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import TypeVar

from equipment.analysis.specification.limits import Band, ClassTable, Sums
from equipment.analysis.specification.terms import Term
from labcal.errors import Refusal
from labcal.numbers import written

T = TypeVar("T")

# OIML R 111-1: the maximum permissible error in mg, by nominal value in g.
WEIGHT_CLASSES = ("E1", "E2", "F1", "F2", "M1", "M2", "M3")
_WEIGHTS = {
    "0.001": "0.003 0.006 0.02 0.06 0.2",
    "0.002": "0.003 0.006 0.02 0.06 0.2",
    "0.005": "0.003 0.006 0.02 0.06 0.2",
    "0.01": "0.003 0.008 0.025 0.08 0.25",
    "0.02": "0.003 0.01 0.03 0.1 0.3",
    "0.05": "0.004 0.012 0.04 0.12 0.4",
    "0.1": "0.005 0.016 0.05 0.16 0.5 1.6",
    "0.2": "0.006 0.02 0.06 0.2 0.6 2",
    "0.5": "0.008 0.025 0.08 0.25 0.8 2.5",
    "1": "0.01 0.03 0.1 0.3 1 3 10",
    "2": "0.012 0.04 0.12 0.4 1.2 4 12",
    "5": "0.016 0.05 0.16 0.5 1.6 5 16",
    "10": "0.02 0.06 0.2 0.6 2 6 20",
    "20": "0.025 0.08 0.25 0.8 2.5 8 25",
    "50": "0.03 0.1 0.3 1 3 10 30",
    "100": "0.05 0.16 0.5 1.6 5 16 50",
    "200": "0.1 0.3 1 3 10 30 100",
    "500": "0.25 0.8 2.5 8 25 80 250",
    "1000": "0.5 1.6 5 16 50 160 500",
    "2000": "1 3 10 30 100 300 1000",
    "5000": "2.5 8 25 80 250 800 2500",
    "10000": "5 16 50 160 500 1600 5000",
    "20000": "10 30 100 300 1000 3000 10000",
    "50000": "25 80 250 800 2500 8000 25000",
}
# A weight's measured value, this close to a nominal value, finds that line of the table.
_NEAR_NOMINAL = Decimal("0.02")
# IEC 60751: °C, % of |t|, and where the class holds for wire-wound and for film resistors.
_PLATINUM = {
    "AA": ("0.1", "0.17", (-50, 250), (0, 150)),
    "A": ("0.15", "0.2", (-100, 450), (-30, 300)),
    "B": ("0.3", "0.5", (-196, 600), (-50, 500)),
    "C": ("0.6", "1", (-196, 600), (-50, 600)),
}
# IEC 60584-1, by type and class: the greater of °C and % of |t|, from and to.
_BASE_METAL = {
    "1": ("1.5", "0.4", -40, 1000),
    "2": ("2.5", "0.75", -40, 1200),
    "3": ("2.5", "1.5", -200, 40),
}
_NOBLE_METAL = {"1": ("1", "0.3", 0, 1600), "2": ("1.5", "0.25", 0, 1600)}
_THERMOCOUPLES = {
    "T": {"1": ("0.5", "0.4", -40, 350), "2": ("1", "0.75", -40, 350), "3": ("1", "1.5", -200, 40)},
    "E": {"1": ("1.5", "0.4", -40, 800), "2": ("2.5", "0.75", -40, 900), "3": _BASE_METAL["3"]},
    "J": {"1": ("1.5", "0.4", -40, 750), "2": ("2.5", "0.75", -40, 750)},
    "K": _BASE_METAL,
    "N": _BASE_METAL,
    "R": _NOBLE_METAL,
    "S": _NOBLE_METAL,
    "B": {"2": ("1.5", "0.25", 600, 1700), "3": ("4", "0.5", 600, 1700)},
}
# Class 1 of types R and S is 1 °C up to here, and rises by its percentage of the excess.
_NOBLE_KNEE = 1100
# EN 837: % of span.
_GAUGES = {name: Decimal(name) for name in ("0.1", "0.25", "0.6", "1", "1.6", "2.5", "4")}
# ISO 3650: µm, for lengths up to so many mm.
_BLOCK_LENGTHS = ("0.5", "10", "25", "50", "75", "100", "150", "200")
_BLOCKS = {
    "0": "0.12 0.14 0.20 0.25 0.30 0.40 0.50",
    "1": "0.20 0.30 0.40 0.50 0.60 0.80 1.00",
    "2": "0.45 0.60 0.80 1.00 1.20 1.60 2.00",
}


def class_table(text: str) -> ClassTable | None:
    """The table that the text names. None if it names no standard."""
    if not (named := _named(text)):
        return None
    standard, build, name = named
    try:
        return build(name)
    except Refusal as refusal:
        raise Refusal(f"“{text}”: {standard} {refusal.message}") from None


def thermocouple_type(text: str) -> str:
    """Empty if the text names no class of thermocouples.

    >>> thermocouple_type("IEC 60584-1 type K class 1")
    'K'
    """
    named = _named(text.strip())
    return _letter(named[2]) if named and named[1] is _thermocouples else ""


def _letter(name: str) -> str:
    return re.sub(r"[\d ]", "", name)


def _named(text: str) -> tuple[str, Callable[[str], ClassTable], str] | None:
    """The standard, what builds its tables, and the name of the class."""
    name = text.upper().replace(",", ".")
    for pattern, (standard, build) in _STANDARDS.items():
        if match := re.fullmatch(rf"(?:(?:DIN|BS|EN|IEC) ?)*{pattern}(?::\d{{4}})?\b(.*)", name):
            rest = re.sub(r"\b(CLASS|GRADE|TYPE|KLASSE|CL)\b\.?|\.(?!\d)|[()]", " ", match[1])
            return standard, build, " ".join(rest.split())
    return None


def _chosen(table: Mapping[str, T], name: str, things: str = "classes") -> T:
    if name not in table:
        raise Refusal(f"is known here with the {things} {', '.join(table)}.")
    return table[name]


def _between(start: object, end: object, unit: str) -> str:
    return f"from {written(str(start))} to {written(str(end))} {unit}"


def _of_reading(percent: str) -> Term:
    return Term(Decimal(percent), "reading", 100)


def _weights(name: str) -> ClassTable:
    column = _chosen({each: at for at, each in enumerate(WEIGHT_CLASSES)}, name)
    errors = {
        Decimal(nominal): Term(Decimal(row.split()[column]), unit="mg")
        for nominal, row in _WEIGHTS.items()
        if column < len(row.split())
    }
    bands = tuple(
        Band(nominal * (1 - _NEAR_NOMINAL), nominal * (1 + _NEAR_NOMINAL), ((error,),))
        for nominal, error in errors.items()
    )
    span = _between(min(errors), max(errors), "g")
    return ClassTable("g", bands, f"for nominal values of 1, 2 and 5 × 10ⁿ {span}")


def _platinum(name: str) -> ClassTable:
    grade, _, build = name.partition(" ")
    floor, percent, wound, film = _chosen(_PLATINUM, grade)
    sums = ((Term(Decimal(floor)), _of_reading(percent)),)
    builds = {"WIRE-WOUND": wound, "WIRE WOUND": wound, "FILM": film, "THIN FILM": film}
    start, end = _chosen(builds, build, "resistors") if build else wound
    whole = Band(Decimal(start), Decimal(end), sums)
    if build:
        return ClassTable("°C", (whole,), _between(start, end, "°C"))
    problem = "There it holds only for wire-wound resistors: add “wire-wound” if this is one."
    bands = (
        Band(Decimal(film[0]), Decimal(film[1]), sums),
        Band(whole.start, whole.end, (), problem),
    )
    return ClassTable("°C", bands, _between(start, end, "°C"))


def _thermocouples(name: str) -> ClassTable:
    letter, grade = _letter(name), re.sub(r"\D", "", name)
    classes = _chosen(_THERMOCOUPLES, letter, "types")
    floor, percent, start, end = _chosen(classes, grade, f"classes of type {letter}:")
    least, share = Term(Decimal(floor)), _of_reading(percent)
    bands = [Band(Decimal(start), Decimal(end), ((least,), (share,)))]
    if classes is _NOBLE_METAL and grade == "1":
        knee = Decimal(_NOBLE_KNEE)
        rising: Sums = ((least, share, Term(-knee * share.size / 100)),)
        bands = [Band(Decimal(start), knee, ((least,),)), Band(knee, Decimal(end), rising)]
    return ClassTable("°C", tuple(bands), _between(start, end, "°C"))


def _gauges(name: str) -> ClassTable:
    share = Term(_chosen(_GAUGES, name.removesuffix(".0")), "span", 100)
    return ClassTable("Pa", (Band(Decimal("-inf"), Decimal("inf"), ((share,),)),), "everywhere")


def _blocks(name: str) -> ClassTable:
    errors = _chosen(_BLOCKS, name, "grades").split()
    bands = tuple(
        Band(Decimal(start), Decimal(end), ((Term(Decimal(error), unit="µm"),),))
        for start, end, error in zip(_BLOCK_LENGTHS, _BLOCK_LENGTHS[1:], errors, strict=False)
    )
    return ClassTable("mm", bands, _between(_BLOCK_LENGTHS[0], _BLOCK_LENGTHS[-1], "mm"))


_STANDARDS: dict[str, tuple[str, Callable[[str], ClassTable]]] = {
    r"OIML(?: ?R ?111(?:-1)?)?": ("OIML R111", _weights),
    r"(?:IEC|EN) ?60751": ("IEC 60751", _platinum),
    r"(?:IEC|EN) ?60584(?:-[12])?": ("IEC 60584", _thermocouples),
    r"EN ?837(?:-[13])?": ("EN 837", _gauges),
    r"ISO ?3650": ("ISO 3650", _blocks),
}
