"""The calculator's settings, to and from their places in a document."""

from collections.abc import Mapping
from typing import Any

from django import forms

from budgets.calculator.rows import DocumentNumberField, Percent, Size, Table
from budgets.engine.rules import RULE_TITLES

# The document's path for each field.
PATHS = {
    "model": "model",
    "unit": "unit",
    "cmc": "cmc",
    "k": "coverage.k",
    "probability": "coverage.probability",
    "digits": "rounding.digits",
    "mode": "rounding.mode",
    "trials": "monte_carlo.trials",
    "seed": "monte_carlo.seed",
    **{
        key: f"decision.{key}"
        for key in ("rule", "lower", "upper", "r", "min_probability", "nominal")
    },
}
_COVERAGE: dict[str, tuple[str, Table]] = {
    "k": ("Fixed k", {}),
    "t": ("Student's t", {}),
    "t_exact": ("Student's t, dof not truncated", {"truncate_dof": False}),
    "monte_carlo": ("Monte Carlo", {"method": "monte_carlo"}),
}
_PERCENTAGES = ("probability", "min_probability")


class SettingsForm(forms.Form):
    title = forms.CharField(max_length=200, required=False)
    procedure = forms.CharField(max_length=200, required=False)
    notes = forms.CharField(
        max_length=5000,
        required=False,
        widget=forms.Textarea,
        help_text="The measurand, sources left out and why, and whether the result is reasonable.",
    )
    model = forms.CharField(
        required=False,
        help_text="Such as V / I * cos(phi). Left empty, it is the sum of the inputs.",
    )
    unit = forms.CharField(label="Unit of the result", required=False)

    coverage = forms.ChoiceField(choices=[(key, each[0]) for key, each in _COVERAGE.items()])
    k = DocumentNumberField("Coverage factor k")
    probability = Percent("Probability (%)")
    digits = forms.TypedChoiceField(
        label="Digits of U", choices=[(n, n) for n in range(1, 7)], coerce=int
    )
    mode = forms.ChoiceField(label="Round U", choices=[("nearest", "To nearest"), ("up", "Up")])
    cmc = Size("CMC (least U)")

    simulate = forms.BooleanField(label="Check by Monte Carlo", required=False)
    trials = DocumentNumberField("Trials")
    seed = DocumentNumberField("Seed")

    rule = forms.ChoiceField(
        label="Decision rule", choices=[("", "No decision"), *RULE_TITLES.items()], required=False
    )
    lower = DocumentNumberField("Lower limit")
    upper = DocumentNumberField("Upper limit")
    r = DocumentNumberField("Guard band (× U)")
    min_probability = Percent("Least probability (%)")
    nominal = DocumentNumberField("Nominal (one limit only)")

    DEFAULTS = {
        "coverage": "k",
        "k": 2,
        "probability": 95,
        "digits": 2,
        "mode": "nearest",
        "simulate": True,
        "trials": 1_000_000,
        "seed": 1,
        "r": 1,
        "min_probability": 95,
    }

    def clean(self) -> None:
        for name in self._out_of_view():
            self.errors.pop(name, None)
            self.cleaned_data[name] = None
        needed = "k" if self.cleaned_data.get("coverage") == "k" else "probability"
        if needed not in self.errors and self.cleaned_data[needed] is None:
            self.add_error(needed, "This is still empty.")

    def _out_of_view(self) -> list[str]:
        rule, coverage = self.cleaned_data.get("rule"), self.cleaned_data.get("coverage")
        shown = {
            "k": coverage == "k",
            "probability": coverage != "k",
            "trials": self._simulates,
            "seed": self._simulates,
            "lower": rule,
            "upper": rule,
            "r": rule in ("guard_band", "four_state"),
            "min_probability": rule == "probability",
            "nominal": rule,
        }
        return [name for name, is_shown in shown.items() if not is_shown]

    @property
    def _simulates(self) -> bool:
        return self.cleaned_data["simulate"] or self.cleaned_data.get("coverage") == "monte_carlo"

    def table(self) -> Table:
        data = self.cleaned_data
        document: Table = {"coverage": dict(_COVERAGE[data["coverage"]][1])}
        if self._simulates:
            document["monte_carlo"] = {}
        for name, path in PATHS.items():
            section, _, key = path.rpartition(".")
            if data[name] not in (None, ""):
                (document.setdefault(section, {}) if section else document)[key] = data[name]
        return document

    @classmethod
    def initial_from(cls, document: Mapping[str, Any]) -> Table:
        initial: Table = {**cls.DEFAULTS, "title": document.get("title")}
        for name, path in PATHS.items():
            section, _, key = path.rpartition(".")
            if (
                value := ((document.get(section) or {}) if section else document).get(key)
            ) is not None:
                initial[name] = f"{100 * value:.14g}" if name in _PERCENTAGES else value
        initial["model"] = " ".join(initial["model"].split())
        coverage = document.get("coverage") or {}
        if coverage.get("method") == "monte_carlo":
            initial["coverage"] = "monte_carlo"
        elif coverage.get("probability"):
            initial["coverage"] = "t_exact" if coverage.get("truncate_dof") is False else "t"
        return initial | {"simulate": document.get("monte_carlo") is not None}
