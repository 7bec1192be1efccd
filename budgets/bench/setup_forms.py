"""Set-up forms, whose fields come from the run's procedure. Names follow a refusal's `field`."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.forms.models import fields_for_model

from budgets.methods.facts import ChosenPoint
from budgets.methods.format.datasheet import row_key
from budgets.methods.planning.breach import amount
from budgets.methods.planning.run_plan import EntryPlan, Plan, TestPlan
from budgets.models import Run, Sitting
from budgets.runs.points import Point
from budgets.runs.setup import Choice
from budgets.runs.suggestions import Candidate, Offer
from equipment.history.time_of_use import Order
from equipment.history.validity import Standing
from labcal.numbers import decimal_text
from labcal.units import unit_symbol
from labcal.web.forms import NumberField, as_field_error

OWN = ("received_on", "order", "item_condition", "supplied", "remarks")
SHARED = ("day", "place")
CORRECTED = "takes_corrected_entries"
POINTS_HELP = (
    "One on a line, in the order of measurement. A label and the probe or weights may follow, as "
    "in “4; Top shelf; LG-1 B” or “150; ; 100 g + 50 g”."
)


class PointsField(forms.CharField):
    """One point a line: its nominal value, and after semicolons its label and its standards."""

    def __init__(self, test: TestPlan, points: Sequence[ChosenPoint]) -> None:
        self.test = test.name
        lines = [_line(point) for point in points if point.test == test.name]
        super().__init__(
            label=_with_unit(f"{test.label}: {test.point_label.lower()}", test.unit),
            initial="\n".join(lines),
            required=False,
            max_length=50_000,
            widget=forms.Textarea({"rows": min(max(len(lines) + 1, 3), 12), "class": "points"}),
        )

    def clean(self, value: object) -> list[Point]:
        lines = super().clean(value).replace("\t", ";").splitlines()
        return [self._point(line) for line in lines if line.strip()]

    def has_changed(self, initial: object, data: object) -> bool:
        return str(initial).split() != str(data or "").split()

    def _point(self, line: str) -> Point:
        nominal, *rest = (part.strip() for part in line.split(";"))
        label, standards = (
            ("; ".join(rest[:-1]), rest[-1]) if len(rest) > 1 else ("".join(rest), "")
        )
        names = [name.strip() for name in standards.split("+") if name.strip()]
        with as_field_error():
            return Point(self.test, decimal_text(nominal), label, names)


class RowsField(forms.MultipleChoiceField):
    """The rows of a datasheet that the run leaves out. It cleans to the points that remain."""

    def __init__(
        self, test: str, title: str, keys: Sequence[str], points: Sequence[ChosenPoint]
    ) -> None:
        self.test, self.keys = test, keys
        self.chosen = {point.key: point.standards for point in points if point.test == test}
        super().__init__(
            label=f"{title}: rows to leave out",
            help_text=f"The datasheet has {len(keys)} rows. Hold Ctrl or Shift to select several, "
            "or to take a selection back. The certificate names the ranges that were not tested.",
            choices=[(key, key) for key in keys],
            initial=[key for key in keys if key not in self.chosen],
            required=False,
            widget=forms.SelectMultiple({"size": min(len(keys), 12)}),
        )

    def clean(self, value: object) -> list[Point]:
        left_out = set(super().clean(value))
        kept = (key for key in self.keys if key not in left_out)
        return [Point(self.test, key=key, standards=self.chosen.get(key, ())) for key in kept]


def _line(point: ChosenPoint) -> str:
    line = f"{point.nominal}; {point.label}; {' + '.join(point.standards)}"
    return line.strip() if ";" in point.label else line.rstrip("; ")


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit_symbol(unit)})" if unit else label


class SetUpForm(forms.Form):
    reason = forms.CharField(
        label="If it fails: what is wrong",
        required=False,
        max_length=2000,
        help_text="A failed inspection ends the run.",
    )
    same_points = forms.BooleanField(label="Use these points for every item", required=False)
    revision = forms.IntegerField(widget=forms.HiddenInput)
    sitting_revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(
        self,
        run: Run,
        plan: Plan,
        *,
        alone: bool,
        same_day: Sequence[Standing],
        changed_entries: Sequence[str],
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.fields |= fields_for_model(Run, OWN) | fields_for_model(Sitting, SHARED)
        self.initial = {name: getattr(run, name) for name in (*OWN, "revision")} | {
            "day": run.day,
            "place": run.sitting.place,
            "sitting_revision": run.sitting.revision,
        }
        for name, label in plan.inspection:
            self.fields[f"inspection.{name}"] = forms.ChoiceField(
                label=label,
                choices=[("yes", "Yes"), ("no", "No")],
                initial="yes" if run.inspection.get(name) else None,
                required=False,
                widget=forms.RadioSelect,
            )
        self._add_entries("conditions", plan.conditions, run.sitting.conditions)
        self._add_entries("parameters", plan.parameters, run.parameters)
        self._add_points(run, plan)
        if alone:
            del self.fields["same_points"]
        if not plan.inspection:
            del self.fields["reason"]
        self._add_standards(run, same_day, changed_entries)
        self.sections = {
            "Standards at the time of use": [*self._names("order"), CORRECTED],
            "Inspection": [*self._names("inspection"), "reason"],
            "Conditions" if alone else "Conditions of the sitting": [
                *self._names("conditions"),
                *SHARED,
            ],
            "Parameters": self._names("parameters"),
            "Points": [*self._names("points"), "same_points"],
            "For the certificate": OWN,
        }

    def _add_points(self, run: Run, plan: Plan) -> None:
        method, points, advice = run.procedure.method, run.chosen_points, POINTS_HELP
        for test, planned in zip(method.tests, plan.tests, strict=True):
            name = f"points.{test.name}"
            if test.datasheet:
                keys = [row_key(row) for row in method.rows_of(test)]
                self.fields[name] = RowsField(test.name, test.title, keys, points)
            else:
                self.fields[name] = PointsField(planned, points)
                self.fields[name].help_text, advice = advice, ""

    def _add_standards(
        self, run: Run, same_day: Sequence[Standing], changed_entries: Sequence[str]
    ) -> None:
        for standing in same_day:
            key, unanswered = str(standing.equipment.pk), "Go by the times of entry, if they tell"
            self.fields[f"order.{key}"] = forms.ChoiceField(
                label=standing.same_day,
                choices=[*Order.choices, *([] if standing.order_is_open else [("", unanswered)])],
                initial=run.order_of_use.get(key, ""),
                required=False,
                widget=forms.RadioSelect,
                help_text="If it was used both before and after, start a run for each part.",
            )
        if changed_entries or run.takes_corrected_entries:
            field = self.fields[CORRECTED] = fields_for_model(Run, [CORRECTED])[CORRECTED]
            field.initial = run.takes_corrected_entries
            if changed_entries:
                field.help_text = f"{field.help_text} Changed since: {'; '.join(changed_entries)}."

    def _add_entries(self, kind: str, entries: Sequence[EntryPlan], given: dict[str, str]) -> None:
        for entry in entries:
            field, mode = (forms.CharField, "text") if entry.text else (NumberField, "decimal")
            widget: forms.Widget = forms.TextInput({"inputmode": mode, "autocomplete": "off"})
            if entry.choices:
                widget = forms.Select(choices=[(word, word) for word in ("", *entry.choices)])
            self.fields[f"{kind}.{entry.name}"] = field(
                label=_with_unit(entry.label, entry.unit),
                initial=given.get(entry.name, ""),
                required=False,
                help_text=" ".join(_advice(entry)),
                widget=widget,
            )

    def _names(self, kind: str) -> list[str]:
        return [name for name in self.fields if name.startswith(f"{kind}.")]

    def named(self, kind: str) -> dict[str, Any]:
        """The cleaned values of one kind, by the procedure's names."""
        return {name.partition(".")[2]: self.cleaned_data[name] for name in self._names(kind)}

    def changed(self, kind: str) -> bool:
        return any(name in self.changed_data for name in self._names(kind))

    def clean(self) -> dict[str, Any]:
        answers = {name: self.cleaned_data.get(name) for name in self._names("inspection")}
        for name, answer in answers.items():
            if answer == "" and "no" not in answers.values():
                self.add_error(name, "Answer this before you go on.")
        return self.cleaned_data


def _advice(entry: EntryPlan) -> Iterator[str]:
    lower, upper, default = (
        text and amount(text, entry.unit) for text in (entry.lower, entry.upper, entry.default)
    )
    if lower and upper:
        yield f"From {lower} to {upper}."
    elif lower or upper:
        yield f"At least {lower}." if lower else f"At most {upper}."
    if default:
        yield f"{default} if left empty."
    elif entry.recommended:
        yield "If left empty, the certificate says that it was not recorded."
    elif entry.optional:
        yield "Optional."


class StandardsForm(forms.Form):
    sitting_revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, sitting: Sitting, offers: Sequence[Offer], **options: Any) -> None:
        super().__init__(**options)
        self.initial = {"sitting_revision": sitting.revision}
        self.offered: dict[str, Choice] = {}
        uses = sitting.uses.select_related("equipment")
        self.chosen = list(map(Choice.of, uses))
        for offer in offers:
            self.fields[f"standards.{offer.role.name}"] = self._field(offer)

    def _field(self, offer: Offer) -> forms.Field:
        usable = [candidate for candidate in offer.candidates if not candidate.problem]
        self.offered |= {_key(candidate.choice): candidate.choice for candidate in usable}
        choices = [(_key(candidate.choice), _label(candidate)) for candidate in usable]
        preset = [_key(c) for c in self.chosen or offer.suggested if c.role == offer.role.name]
        common: dict[str, Any] = {
            "label": offer.role.title,
            "required": False,
            "help_text": "" if usable else "Nothing in the register can serve as this.",
            "error_messages": {"invalid_choice": "That one can no longer be used."},
        }
        if offer.role.use != "one":
            widget = forms.CheckboxSelectMultiple
            return forms.MultipleChoiceField(
                choices=choices, initial=preset, widget=widget, **common
            )
        return forms.ChoiceField(
            choices=[*choices, ("", "None")],
            initial=next(iter(preset), ""),
            widget=forms.RadioSelect,
            **common,
        )

    def choices(self) -> list[Choice]:
        picked = (value for name, value in self.cleaned_data.items() if "." in name and value)
        keys = [key for value in picked for key in (value if isinstance(value, list) else [value])]
        choices = [self.offered[key] for key in keys]
        # Probes go to the points in order, so an unchanged selection keeps the order it had.
        return self.chosen if set(choices) == set(self.chosen) else choices


def _key(choice: Choice) -> str:
    return f"{choice.role}/{choice.equipment.pk}/{choice.part}"


def _label(candidate: Candidate) -> str:
    choice, until = candidate.choice, candidate.standing.valid_until
    if candidate.standing.terms:
        until = None  # Each of its certificates has an end of its own.
    parts = (str(choice.equipment), choice.part, f"valid until {until}" if until else "")
    warning = f". Takes a deviation: {candidate.shortfall}" if candidate.shortfall else ""
    return ". ".join([", ".join(filter(None, parts)) + warning, *candidate.standing.cautions])
