"""A sheet as a form. Its fields follow the procedure, and the points that have been typed."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from django import forms

from budgets.methods import Method, suggest_points
from budgets.methods.facts import Item, Property
from budgets.methods.format.schema import Test
from budgets.methods.format.setup_schema import Declared, Parameter, RunInput
from budgets.methods.planning.trial_sheet import Statistics, TrialPoint, TrialSheet
from budgets.procedures.trial import MOST_ROWS, facts_of, standard_choices
from equipment.analysis.specification import Tolerance
from labcal.errors import Refusal
from labcal.numbers import decimal_text
from labcal.units import unit_symbol
from labcal.web.forms import NumberField, as_field_error

ITEM = {"minimum": "Range from", "maximum": "Range to", "resolution": "Resolution"}
TOLERANCE = {
    "absolute": "Tolerance, absolute",
    "percent_of_reading": "Tolerance, % of reading",
    "percent_of_range": "Tolerance, % of range",
    "digits": "Tolerance, digits",
}
_STATISTICS = re.compile(r"mean\s*=\s*(\S+)\s+s\s*=\s*(\S+)\s+n\s*=\s*([0-9]{1,9})")


class TrialForm(forms.Form):
    """Always bound: to what was posted, or to the starting sheet. `sheet` is None if in error."""

    def __init__(
        self, method: Method, start: TrialSheet, data: Mapping[str, object] | None
    ) -> None:
        self.typed = {key: str(data[key]) for key in data} if data else dict(_as_texts(start))
        super().__init__(self.typed, use_required_attribute=False)
        self.method, self.start = method, start
        self.sections: dict[str, list[str]] = {}
        self._add_general()
        sheet = self._general() if self.is_valid() else None
        rows = [row for test in method.tests for row in self._add_test(test, sheet)]
        self.full_clean()
        self.sheet = replace(sheet, rows=tuple(rows)) if sheet and self.is_valid() else None

    def _add(self, section: str, name: str, label: str, field: forms.Field) -> None:
        field.label, field.required = label, False
        self.fields[name] = field
        self.sections.setdefault(section, []).append(name)

    def _add_entries(
        self, section: str, prefix: str, rows: tuple[RunInput | Declared, ...]
    ) -> None:
        for row in rows:
            unit = "" if row.unit in ("", "1") else f" ({unit_symbol(row.unit)})"
            field = forms.CharField() if isinstance(row, Parameter) and row.text else NumberField()
            if isinstance(row, Parameter) and row.choices:
                field.widget = forms.Select(choices=[(word, word) for word in ("", *row.words)])
            self._add(section, f"{prefix}.{row.name}", row.title + unit, field)

    def _add_general(self) -> None:
        self._add("Item", "unit", "Unit", forms.CharField(max_length=30))
        for name, label in () if self.start.item.ranges else (ITEM | TOLERANCE).items():
            self._add("Item", name, label, NumberField())
        self._add_entries("Item", "property", self.method.properties)
        self._add_entries("Conditions and parameters", "condition", self.method.conditions)
        self._add_entries("Conditions and parameters", "parameter", self.method.parameters)
        self._add_entries("From the last calibration", "calibration", self.method.history)
        self._add_entries("From the last check", "check", self.method.history)
        choices = [("", "None"), *standard_choices().items()]
        for role in self.method.roles:
            self._add(
                "Standards", f"role.{role.name}", role.title, forms.ChoiceField(choices=choices)
            )

    def _general(self) -> TrialSheet:
        given = self.cleaned_data

        def under(prefix: str) -> dict[str, str]:
            pairs = ((key.partition("."), value) for key, value in given.items() if value)
            return {name: value for (head, _, name), value in pairs if head == prefix}

        item = Item(
            unit=given["unit"],
            minimum=given.get("minimum", ""),
            maximum=given.get("maximum", ""),
            resolution=given.get("resolution", ""),
            tolerance=Tolerance(**{name: given.get(name, "") for name in TOLERANCE}),
            ranges=self.start.item.ranges,
            properties=tuple(Property(*pair) for pair in under("property").items()),
        )
        return TrialSheet(
            item=item,
            standards=under("role"),
            conditions=under("condition"),
            parameters=under("parameter"),
            calibration={name: float(text) for name, text in under("calibration").items()},
            last_check={name: float(text) for name, text in under("check").items()},
        )

    def _add_test(self, test: Test, sheet: TrialSheet | None) -> Iterator[TrialPoint]:
        section, name = f"Test: {test.title}", f"points.{test.name}"
        if test.datasheet:
            rows = (replace(row, series={}) for row in self.start.rows if row.test == test.name)
            yield from (self._add_series(section, test, row, row.point.key) for row in rows)
            return
        hint = "Such as 0; 50; Centre: 4. Leave it empty for the procedure's own."
        self._add(
            section, name, "Points", forms.CharField(help_text=hint, validators=[_check_points])
        )
        if sheet and not self.typed.get(name, "").strip():
            with suppress(Refusal):
                suggested = suggest_points(self.method, facts_of(self.method, sheet))
                own = (_point_text(p.label, p.nominal) for p in suggested if p.test == test.name)
                self.typed[name] = "; ".join(own)
        with suppress(Refusal):
            for row in _points(test.name, self.typed.get(name, "")):
                yield self._add_series(section, test, row, _point_text(row.label, row.nominal))

    def _add_series(self, section: str, test: Test, row: TrialPoint, title: str) -> TrialPoint:
        for series in test.series:
            key, label = _series_key(row, series.name), f"{series.title} at {title}"
            if series.choices:
                hint = f"Of: {series.choices}. Put semicolons between several."
                self._add(section, key, label, forms.CharField(help_text=hint))
                row.series[series.name] = self.typed.get(key, "")
                continue
            self._add(section, key, label, forms.CharField(validators=[_check_series]))
            with suppress(Refusal):
                row.series[series.name] = _series(self.typed.get(key, ""))
        return row


def _point_text(label: str, nominal: str) -> str:
    return f"{label}: {nominal}" if label else nominal


def _series_key(row: TrialPoint, series: str) -> str:
    return f"readings.{row.test}.{series}.{row.point.key.encode().hex()}"


def _points(test: str, text: str) -> list[TrialPoint]:
    parts = [part.rpartition(":") for part in text.split(";") if part.strip()]
    if len(parts) > MOST_ROWS:
        raise Refusal(f"A trial has at most {MOST_ROWS} points.")
    rows = [
        TrialPoint(test, decimal_text(nominal), label=label.strip()) for label, _, nominal in parts
    ]
    if len({row.point.key for row in rows}) < len(rows):
        raise Refusal("A point is there twice.")
    return rows


def _series(text: str) -> str | Statistics:
    if found := _STATISTICS.fullmatch(text.strip()):
        return Statistics(decimal_text(found[1]), decimal_text(found[2]), int(found[3]))
    return " ".join(map(decimal_text, text.replace(";", " ").split()))


def _check_points(text: str) -> None:
    with as_field_error():
        _points("", text)


def _check_series(text: str) -> None:
    with as_field_error():
        _series(text)


def _as_texts(sheet: TrialSheet) -> Iterator[tuple[str, str]]:
    item = sheet.item
    yield "unit", unit_symbol(item.unit)
    yield from ((name, getattr(item, name)) for name in ITEM)
    yield from ((name, getattr(item.tolerance, name)) for name in TOLERANCE)
    groups: dict[str, Mapping[str, str | float]] = {
        "property": {each.name: each.value for each in item.properties},
        "condition": sheet.conditions,
        "parameter": sheet.parameters,
        "calibration": sheet.calibration,
        "check": sheet.last_check,
        "role": sheet.standards,
    }
    for prefix, values in groups.items():
        for name, value in values.items():
            yield f"{prefix}.{name}", value if isinstance(value, str) else decimal_text(str(value))
    for test in dict.fromkeys(row.test for row in sheet.rows):
        points = (_point_text(row.label, row.nominal) for row in sheet.rows if row.test == test)
        yield f"points.{test}", "; ".join(points)
    for row in sheet.rows:
        for name, given in row.series.items():
            text = given if isinstance(given, str) else f"mean={given.mean} s={given.s} n={given.n}"
            yield _series_key(row, name), text
