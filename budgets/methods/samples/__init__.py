"""Sample runs of the built-in procedures, on fictional items and standards: a sheet each."""

import datetime as dt
import tomllib
from dataclasses import dataclass
from importlib.resources import files

from pydantic import TypeAdapter

from budgets.methods.builtin import template
from budgets.methods.facts import Facts
from budgets.methods.format.schema import Method
from budgets.methods.planning.trial_sheet import TrialSheet
from budgets.methods.samples.standards import standards_on
from equipment.analysis.ranges import DatasheetRow

DAY = dt.date(2025, 9, 1)
_SHEET = TypeAdapter(TrialSheet)


@dataclass(frozen=True)
class Sample:
    """`name` describes the item."""

    template: str
    name: str
    sheet: TrialSheet
    facts: Facts

    @property
    def method(self) -> Method:
        method = template(self.template)
        return method.model_copy(update={"datasheet": self.datasheet}) if self.datasheet else method

    @property
    def datasheet(self) -> tuple[DatasheetRow, ...]:
        return tuple(dict.fromkeys(row.datasheet_row for row in self.sheet.rows if row.unit))


def sample_keys() -> list[str]:
    """Every template's key is among them; some templates have further samples."""
    names = (file.name for file in files(__name__).iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def sample(key: str, day: dt.date = DAY) -> Sample:
    file = tomllib.loads((files(__name__) / f"{key}.toml").read_text(encoding="utf-8"))
    key, name = file.pop("template"), file.pop("name")
    sheet = _SHEET.validate_python(file)
    return Sample(key, name, sheet, sheet.facts(template(key), day, standards_on(day).__getitem__))
