"""Countries by their ISO 3166 codes, as the time zone database lists them."""

from functools import cache
from importlib.resources import files


def is_country(code: str) -> bool:
    return any(code == row[0] for row in _table("iso3166.tab"))


def country_of_zone(time_zone: str) -> str:
    """Empty for a zone that has none, such as UTC."""
    return next((row[0] for row in _table("zone.tab") if row[2] == time_zone), "")


@cache
def _table(name: str) -> list[list[str]]:
    lines = files("tzdata").joinpath("zoneinfo", name).read_text("utf-8").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]
