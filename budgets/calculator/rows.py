"""The calculator's rows: an input or a correlation, to and from its place in a document."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms

from budgets.engine.inputs import DIVISORS
from labcal.numbers import decimal_text
from labcal.web.forms import as_field_error

Table = dict[str, Any]

# For each kind of row: its label, and the document's key for each field that it shows.
KINDS = {
    "standard": ("Normal, u", {"value": "value", "size": "standard"}),
    "expanded": ("Normal, U and k", {"value": "value", "size": "expanded", "k": "k"}),
    "rectangular": ("Rectangular", {"value": "value", "size": "half_width"}),
    "triangular": ("Triangular", {"value": "value", "size": "half_width"}),
    "arcsine": ("U-shaped", {"value": "value", "size": "half_width"}),
    "resolution": ("Resolution", {"value": "value", "size": "resolution"}),
    "readings": ("Readings", {"readings": "readings", "spread": "spread"}),
    "mean": ("Mean, s and n", {"value": "mean", "size": "s", "n": "n", "spread": "spread"}),
    "constant": ("Constant", {"value": "value"}),
}
SPREADS = [("mean", "s/√n"), ("single", "s"), ("student_t", "t s/√n")]
_TEXTS = ("name", "unit", "description", "group")


def typed_number(text: str) -> int | float:
    with as_field_error():
        number = decimal_text(text)
    return int(number) if number.lstrip("-").isdigit() else float(number)


class DocumentNumberField(forms.Field):
    """Typed with either decimal mark, and cleaned to a number of a document."""

    def __init__(self, label: str, help_text: str = "") -> None:
        super().__init__(label=label, help_text=help_text, required=False)

    def to_python(self, value: Any) -> Any:
        return self.read(text) if (text := str(value or "").strip()) else None

    def read(self, text: str) -> object:
        return typed_number(text)


class Size(DocumentNumberField):
    """A number, or a relative size such as 0,5 %."""

    def read(self, text: str) -> object:
        match = re.fullmatch(r"(.+?)\s*(%|‰|ppm|ppb)", text[:100])
        return f"{typed_number(match[1])} {match[2]}" if match else typed_number(text)


class Freedom(DocumentNumberField):
    """Degrees of freedom, or in per cent the unreliability of u, as keys of an input."""

    def read(self, text: str) -> object:
        if text.lower() in ("∞", "inf"):
            return {}
        if text.endswith("%"):
            return {"unreliability": typed_number(text[:-1])}
        return {"dof": typed_number(text)}


class Percent(DocumentNumberField):
    def read(self, text: str) -> object:
        percent = typed_number(text.removesuffix("%"))
        if not 1 <= percent < 100:
            raise forms.ValidationError("Enter a percentage below 100, such as 95.")
        return round(percent / 100, 14)


class Readings(DocumentNumberField):
    widget = forms.Textarea

    def read(self, text: str) -> object:
        # A comma separates readings only before a space, or where the decimal mark is a point.
        separator = r"[\s;,]+" if "." in text else r"(?:,?\s|;)+"
        if "." in text and re.search(r"\d,\d", text) and re.search(r"[\s;]", text):
            raise forms.ValidationError("Use one decimal mark, and spaces between the readings.")
        return [typed_number(word) for word in re.split(separator, text.strip(",;")) if word]


class InputRow(forms.Form):
    name = forms.CharField(required=False)
    kind = forms.ChoiceField(
        label="Given as",
        choices=[(kind, label) for kind, (label, _) in KINDS.items()],
        initial="standard",
    )
    value = DocumentNumberField("Estimate")
    size = Size("Size")
    readings = Readings("Readings")
    k = DocumentNumberField("k")
    n = DocumentNumberField("n")
    spread = forms.ChoiceField(label="u from", choices=SPREADS, initial="mean", required=False)
    dof = Freedom("dof")
    unit = forms.CharField(required=False)
    description = forms.CharField(required=False)
    group = forms.CharField(required=False)

    def clean(self) -> None:
        kind = self.cleaned_data.get("kind", "constant")
        shown = {*KINDS[kind][1], *(() if kind in ("readings", "constant") else ["dof"])}
        # What was typed for another kind is out of view, and must not count.
        for name in self.fields.keys() - shown - {"kind", "DELETE", *_TEXTS}:
            self.errors.pop(name, None)
            self.cleaned_data[name] = None
        if self.is_blank:
            return
        for name in ("name", *KINDS[kind][1]):
            if name not in self.errors and self.cleaned_data.get(name) in (None, "", []):
                self.add_error(name, "This is still empty.")

    @property
    def is_blank(self) -> bool:
        return not set(self.changed_data) - {"kind", "spread"}

    def table(self) -> Table:
        data = self.cleaned_data
        kind = data["kind"]
        table: Table = {"name": data["name"]}
        if kind in ("standard", "expanded", *DIVISORS):
            table["distribution"] = kind if kind in DIVISORS else "normal"
        table |= {key: data[name] for name, key in KINDS[kind][1].items()}
        return table | (data["dof"] or {}) | {key: data[key] for key in _TEXTS if data[key]}

    def field_for(self, key: str) -> str:
        names = {key: name for name, key in KINDS[self.cleaned_data["kind"]][1].items()}
        return (names | {"unreliability": "dof"}).get(key, key)

    @staticmethod
    def initial_from(table: Mapping[str, Any]) -> Table:
        table = {key: value for key, value in table.items() if value is not None}
        kind = next(
            (kind for kind in KINDS if kind in table), table.get("distribution", "constant")
        )
        initial = {name: table.get(key) for name, key in KINDS[kind][1].items()}
        initial |= {key: table.get(key) for key in (*_TEXTS, "dof")}
        if "readings" in table:
            initial["readings"] = " ".join(map(str, table["readings"]))
        if "unreliability" in table:
            initial["dof"] = f"{table['unreliability']} %"
        return initial | {"kind": kind, "spread": table.get("spread", "mean")}


class CorrelationRow(forms.Form):
    a = forms.CharField(label="Input")
    b = forms.CharField(label="Other input")
    r = DocumentNumberField("Coefficient r")

    @property
    def is_blank(self) -> bool:
        return not self.has_changed()

    def table(self) -> Table:
        return {key: self.cleaned_data[key] for key in ("a", "b", "r")}

    def field_for(self, key: str) -> str:
        return key
