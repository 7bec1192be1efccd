"""The whole calculator form: settings and rows that together make one budget document."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from django import forms
from django.http import QueryDict

from budgets.calculator.forms import PATHS, SettingsForm
from budgets.calculator.rows import CorrelationRow, InputRow, Table
from budgets.engine import Result, evaluate
from budgets.engine.document import plain_document
from labcal.errors import Refusal

# More rows would exceed the number of fields that a request may have.
MOST_ROWS = 400
_Inputs = forms.formset_factory(
    InputRow, extra=0, can_delete=True, max_num=MOST_ROWS, absolute_max=MOST_ROWS, validate_max=True
)
_Correlations = forms.formset_factory(
    CorrelationRow,
    extra=0,
    can_delete=True,
    max_num=MOST_ROWS,
    absolute_max=MOST_ROWS,
    validate_max=True,
)
Row = InputRow | CorrelationRow


class CalculatorForm:
    """Bound to what was posted, or else filled from a valid document, or else empty."""

    def __init__(
        self, data: QueryDict | None = None, document: Mapping[str, Any] | None = None, **more: str
    ) -> None:
        settings, inputs, correlations = SettingsForm.DEFAULTS, [Table(), Table()], []
        if document:
            document = plain_document(document)
            settings = SettingsForm.initial_from(document) | more
            inputs = [InputRow.initial_from(table) for table in document["inputs"]]
            correlations = list(document.get("correlations") or [])
            if max(len(inputs), len(correlations)) > MOST_ROWS:
                raise Refusal(f"The calculator holds {MOST_ROWS} rows. Use labcal budget for more.")
        bound = data is not None
        self.settings = SettingsForm(data, initial=settings)
        self.inputs = _Inputs(data, prefix="inputs", initial=None if bound else inputs)
        self.correlations = _Correlations(data, prefix="correlations", initial=correlations)

    @cached_property
    def rows(self) -> dict[str, list[Row]]:
        """Those that count, under their key in the document."""
        formsets: dict[str, Iterable[Row]] = {
            "inputs": self.inputs,
            "correlations": self.correlations,
        }
        return {
            key: [row for row in formset if not row["DELETE"].value() and not row.is_blank]
            for key, formset in formsets.items()
        }

    @cached_property
    def document(self) -> Table | None:
        """None while a field cannot be read, or there is no input yet."""
        if any(self.problems()) or not self.rows["inputs"]:
            return None
        tables = {key: [row.table() for row in rows] for key, rows in self.rows.items() if rows}
        model = " + ".join(table["name"] for table in tables["inputs"])
        return {"model": model, **tables, **self.settings.table()}

    def evaluate(self) -> Result | None:
        try:
            return evaluate(self.document) if self.document else None
        except Refusal as refusal:
            self.refuse(refusal)
            return None

    def refuse(self, refusal: Refusal) -> None:
        """Put a refusal beside the field that it names."""
        key, _, rest = (refusal.field or "").partition(".")
        index, _, inner = rest.partition(".")
        form: forms.Form = self.settings
        name = {path: name for name, path in PATHS.items()}.get(refusal.field or "", key)
        if key in self.rows and index.isdecimal():
            form = row = self.rows[key][int(index)]
            name = row.field_for(inner)
        message = refusal.message.replace("'half_width'", "the half-width")
        error = forms.ValidationError(message, code="refused")
        form.add_error(name if name in form.fields else None, error)

    def problems(self) -> Iterator[tuple[str, str]]:
        """Each as the id of its field, if it has one, and a sentence."""
        for formset in (self.inputs, self.correlations):
            yield from (("", str(error)) for error in formset.non_form_errors())
        labelled: list[tuple[str, forms.Form]] = [("", self.settings)]
        labelled += [(f"{row['name'].value() or 'New row'}, ", row) for row in self.rows["inputs"]]
        labelled += [("Correlation, ", row) for row in self.rows["correlations"]]
        for label, form in labelled:
            for name, errors in form.errors.as_data().items():
                field = form[name] if name in form.fields else None
                for error in errors:
                    place = f"{label}{field.label}: " if field and error.code != "refused" else ""
                    yield field.auto_id if field else "", place + error.messages[0]
