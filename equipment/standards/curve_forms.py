"""The fields in which a certificate's curve is typed, and what they say."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms

from equipment.analysis.curves import Curve, CurveUncertainty
from equipment.analysis.curves.equations import SUB_RANGES, Equation
from equipment.analysis.curves.wording import coefficient_text
from equipment.analysis.ranges import MAX_CELL
from labcal.errors import Refusal
from labcal.numbers import decimal_text, plain_characters
from labcal.thermometry.thermocouples import THERMOCOUPLES
from labcal.web.forms import NumberField

_KINDS: list[dict[str, Any]] = [
    {"kind": "callendar_van_dusen"},
    *({"kind": "its90", "sub_range": name} for name in SUB_RANGES),
    *({"kind": "polynomial", "thermocouple": letter} for letter in THERMOCOUPLES),
    {"kind": "polynomial"},
]
_KEY = ("channel", "function", "range", "conditions")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
# The field that answers for a part of a curve, where their names differ.
_FIELD_OF = {"sub_range": "equation", "thermocouple": "equation"}
_FIELD_OF |= dict.fromkeys(("U", "k", "dof"), "uncertainties")


def _choice(equation: Equation) -> str:
    return "-".join(filter(None, (equation.kind, equation.sub_range, equation.thermocouple)))


_EQUATIONS = {_choice(each): each for each in (Equation(**kind) for kind in _KINDS)}


class CurveFields:
    """One curve among the fields of a certificate's form."""

    def __init__(self, number: int, stored: Curve | None) -> None:
        self.prefix, self.stored = f"curve{number}_", stored

    def fields(self) -> dict[str, forms.Field]:
        lines = forms.Textarea({"spellcheck": "false", "rows": 4})
        fields: dict[str, forms.Field] = {
            "equation": forms.ChoiceField(
                label="Equation",
                choices=[("", "No curve"), *((k, each.title) for k, each in _EQUATIONS.items())],
            ),
            "signal_unit": forms.CharField(
                label="Unit of the signal", max_length=60, help_text="Such as Ω, mV or µV."
            ),
            "coefficients": forms.CharField(
                label="Coefficients",
                max_length=2000,
                widget=lines,
                help_text="One to a line, as “A = 3.9083e-3”. Callendar-Van Dusen: R0, A, B, C. "
                "ITS-90: Rtp, a, b, c, d. A polynomial or a deviation (measured − reference emf): "
                "c0, c1 and so on.",
            ),
            "uncertainties": forms.CharField(
                label="Uncertainty of the curve",
                max_length=20_000,
                widget=lines,
                help_text="In °C, or the curve's other unit. U alone, or lines of “temperature; "
                "U”. Add “; k” if that is not the one above, then “; degrees of freedom”.",
            ),
            "low": NumberField(label="Valid from"),
            "high": NumberField(label="Valid to"),
            "unit": forms.CharField(
                label="Unit of the curve", max_length=60, help_text="If it is not °C."
            ),
            **{name: forms.CharField(label=name.title(), max_length=MAX_CELL) for name in _KEY},
        }
        for field in fields.values():
            field.required = False
        return {self.prefix + name: field for name, field in fields.items()}

    def initial(self) -> dict[str, str]:
        if not (curve := self.stored):
            return {}
        texts = {name: str(getattr(curve, name)) for name in (*_KEY, "unit", "signal_unit")}
        texts |= {"equation": _choice(curve), "low": f"{curve.low:f}", "high": f"{curve.high:f}"}
        texts["coefficients"] = "\n".join(f"{n} = {coefficient_text(c)}" for n, c in curve.listed())
        texts["uncertainties"] = "\n".join(
            "; ".join("" if f is None else f"{f:f}" for f in vars(each).values()).rstrip("; ")
            for each in curve.uncertainties
        )
        return {self.prefix + name: text for name, text in texts.items()}

    def curve(self, cleaned: Mapping[str, Any]) -> Curve | None:
        typed = {name.removeprefix(self.prefix): cleaned[name] or "" for name in self.fields()}
        if not (typed["equation"] or typed["coefficients"] or typed["uncertainties"]):
            return None
        try:
            curve = self._read(typed, Decimal(cleaned["k"]))
            curve.check()
        except Refusal as refusal:
            field = refusal.field or "signal_unit"
            raise Refusal(
                refusal.message, field=self.prefix + _FIELD_OF.get(field, field)
            ) from None
        return curve

    def _read(self, typed: Mapping[str, str], k: Decimal) -> Curve:
        for name in ("equation", "signal_unit", "coefficients", "uncertainties", "low", "high"):
            if not typed[name]:
                raise Refusal("A curve needs this.", field=name)
        equation = _EQUATIONS[typed["equation"]]
        texts: dict[str, Any] = {name: typed[name] for name in (*_KEY, "signal_unit")}
        texts["unit"] = typed["unit"] or "degC"
        return Curve(
            **vars(equation) | texts,
            coefficients=_coefficients(typed["coefficients"]),
            as_found=self.stored.as_found if self.stored else {},
            low=Decimal(typed["low"]),
            high=Decimal(typed["high"]),
            uncertainties=tuple(_uncertainty(line, k) for line in _lines(typed["uncertainties"])),
        )


def _lines(text: str) -> list[str]:
    return [line for line in text.translate(_SUBSCRIPTS).splitlines() if line.strip()]


def _coefficients(text: str) -> dict[str, Decimal]:
    found: dict[str, Decimal] = {}
    for line in _lines(text):
        match = re.fullmatch(r"([A-Za-z]\w*)[\s=:;]+(\S+)", plain_characters(line))
        if not match:
            message = f"Write “{line.strip()[:60]}” as a name and a number, like “A = 3.9083e-3”."
            raise Refusal(message, field="coefficients")
        if match[1] in found:
            raise Refusal(f"{match[1]} is there twice.", field="coefficients")
        found[match[1]] = Decimal(decimal_text(match[2], field="coefficients"))
    return found


def _uncertainty(line: str, k: Decimal) -> CurveUncertainty:
    cells = [cell.strip() for cell in re.split(r"[;\t]", line.rstrip("; \t"))]
    if len(cells) == 1:
        cells.insert(0, "")
    if len(cells) > 4 or not cells[1]:
        message = f"Write “{line.strip()[:60]}” as U, or as “temperature; U; k”."
        raise Refusal(message, field="uncertainties")
    given = zip(("at", "U", "k", "dof"), cells, strict=False)
    figures = {name: Decimal(decimal_text(c, field="uncertainties")) for name, c in given if c}
    return CurveUncertainty(**{"k": k} | figures)
