"""The page on which a quality manager says which function a record's points are of."""

from typing import Any

from django import forms

from equipment.analysis.ranges import MAX_CELL
from equipment.models import CalibrationRecord
from equipment.standards.functions import name_functions
from labcal.roles import Permission
from labcal.web.forms import ReasonForm
from labcal.web.pages import FormPage, OnRecord


class FunctionsForm(ReasonForm):
    def __init__(self, record: CalibrationRecord, **options: Any) -> None:
        super().__init__(**options)
        self.tests = {f"function.{test}": test for test in record.tests_without_function}
        listed = dict.fromkeys(row.function for row in record.equipment.all_ranges if row.function)
        for name, test in self.tests.items():
            self.fields[name] = forms.CharField(
                label=f"Function of the test “{test}”" if test else "Function of the points",
                initial=record.test_functions.get(test, ""),
                required=False,
                max_length=MAX_CELL,
                help_text=f"In the register: {', '.join(listed)}." if listed else "",
            )
        self.order_fields(list(self.tests))


class NameFunctions(OnRecord[CalibrationRecord], FormPage[FunctionsForm]):
    access = Permission.APPROVE
    records = CalibrationRecord.objects.select_related("equipment")
    form_class = FunctionsForm
    title = "Name the functions"
    intro = (
        "Such as “DC voltage”. Tests with the same function are read as one table. This holds for "
        "the item's other certificates by the same procedure too, and changes no figure."
    )
    done_message = "Saved."

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"record": self.record}

    def perform(self, form: FunctionsForm) -> CalibrationRecord:
        functions = {test: form.cleaned_data[name] for name, test in form.tests.items()}
        return name_functions(self.actor, self.record, functions, form.cleaned_data["reason"])
