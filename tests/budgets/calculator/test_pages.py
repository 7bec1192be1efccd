import io
import json

import openpyxl
import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import QueryDict
from django.urls import reverse

from budgets.calculator.document_form import CalculatorForm
from budgets.calculator.services import save_budget
from budgets.engine import evaluate
from budgets.examples.catalogue import examples
from budgets.models import SavedBudget
from labcal.audit.trail import events_of
from tests.budgets.engine.builders import bounded, budget, normal, thermometer
from tests.support.people import pages_as
from tests.support.queries import assert_queries_do_not_grow

EVERY_KEY = budget(
    "a + b\n - c + d",
    normal("a", 1e-7, "5 ppm", "g", unreliability=25),
    {"name": "b", "mean": 2, "s": 0.1, "n": 5, "spread": "student_t", "unit": "mg"},
    {"name": "c", "readings": [1.5, -2e-5, 0], "spread": "single", "unit": "g"},
    bounded("d", 0, "arcsine", unit="g", dof=7),
    unit="mg",
    correlations=[{"a": "a", "b": "b", "r": -0.5}],
    coverage={"probability": 0.9545, "truncate_dof": False},
    rounding={"digits": 1, "mode": "up"},
    monte_carlo={"trials": 1000, "seed": 0},
    cmc="1%",
    decision={"rule": "probability", "upper": 0, "min_probability": 0.997, "nominal": -5},
)


def posted(document, **typed):
    """What a browser sends for the calculator showing this document."""
    calculator = CalculatorForm(document=document)
    forms = [calculator.settings, *calculator.inputs, *calculator.correlations]
    forms += [calculator.inputs.management_form, calculator.correlations.management_form]
    fields = {field.html_name: field.value() for form in forms for field in form}
    data = QueryDict(mutable=True)
    data.update(
        {k: str(v) for k, v in (fields | typed).items() if v is not None and v is not False}
    )
    return data


def test_a_document_survives_the_form():
    published = [e.document for e in examples() if e.kind == "budget"]
    for document in [EVERY_KEY, thermometer(), *published]:
        quick = {"monte_carlo": {"trials": 1000}} | document
        quick["monte_carlo"] = quick["monte_carlo"] | {"trials": 1000}

        assert CalculatorForm(posted(quick)).evaluate() == evaluate(quick)


@pytest.mark.parametrize(
    "typed", ["1,5 2,5 5", "1.5,2.5,5", "1.5, 2.5, 5", "1,5; 2,5;5", "1.5\r\n2.5\t5\n"]
)
def test_readings_are_read_as_people_paste_them(typed):
    calculator = CalculatorForm(posted(thermometer(), **{"inputs-0-readings": typed}))

    assert calculator.document["inputs"][0]["readings"] == [1.5, 2.5, 5]


@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [
        ({"inputs-0-readings": "1.5 2,5"}, "inputs-0-readings", "one decimal mark"),
        ({"inputs-0-readings": "1,2,3"}, "inputs-0-readings", "unclear"),
        ({"inputs-4-size": ""}, "inputs-4-size", "d_bath, Size: This is still empty"),
        ({"inputs-1-DELETE": "on", "inputs-4-size": "-1"}, "inputs-4-size", "at least 0"),
        ({"inputs-2-unit": "furlongs per"}, "inputs-2-unit", "unknown unit"),
        ({"inputs-1-DELETE": "on"}, "model", "No input is named 't_ref'"),
        ({"lower": "2"}, "lower", "must be below"),
        ({"coverage": "t", "probability": "0,95"}, "probability", "percentage"),
    ],
)
def test_a_problem_points_at_its_field(typed, field, cause):
    calculator = CalculatorForm(posted(thermometer(), **typed))

    assert calculator.evaluate() is None
    [(field_id, sentence)] = calculator.problems()
    assert field_id == f"id_{field}"
    assert cause in sentence


def test_fields_out_of_view_do_not_count():
    typed = {"inputs-1-size": "nonsense", "inputs-0-dof": "3", "r": "3", "probability": "x"}

    assert CalculatorForm(posted(thermometer(), **typed)).evaluate() == evaluate(thermometer())


def test_saving_records_preparer_and_answer(technician):
    typed = posted(thermometer(), title="Thermometer at 50 °C", procedure="T-1")

    response = pages_as(technician).post(reverse("calculator"), typed.dict(), follow=True)

    saved = SavedBudget.objects.get()
    assert (saved.prepared_by, saved.procedure, saved.reported) == (
        technician,
        "T-1",
        "0.148 ± 0.090",
    )
    assert [event.action for event in events_of(saved)] == ["budget.saved"]
    assert "Tess Example" in response.text


def test_a_refused_save_keeps_what_was_typed(technician):
    typed = posted(thermometer(), **{"inputs-4-size": "0,0500"})

    response = pages_as(technician).post(reverse("calculator"), typed.dict())

    assert "Give a title." in response.text
    assert 'value="0,0500"' in response.text
    assert not SavedBudget.objects.exists()


def test_an_auditor_calculates_and_exports_but_cannot_save(auditor):
    client, typed = pages_as(auditor), posted(thermometer(), title="What if").dict()

    assert "0.148 ± 0.090" in client.post(reverse("calculator-preview"), typed).text
    exported = client.post(reverse("calculator"), typed | {"export": "json"})
    assert evaluate(exported.json()).reported.U == "0.090"
    assert client.post(reverse("calculator"), typed).status_code == 403


def test_a_file_opens_in_the_calculator_or_says_why_not(technician):
    def opened(document):
        file = SimpleUploadedFile("budget.json", json.dumps(document).encode())
        return pages_as(technician).post(reverse("calculator-open"), {"file": file}, follow=True)

    assert 'value="Bath uniformity"' in opened(thermometer()).text
    assert "unknown key &#x27;modle&#x27;" in opened({"modle": "x"}).text


def test_a_saved_budget_exports_as_workbook_and_form(technician):
    saved = save_budget(technician, thermometer(), "=1+1 <b>", "T-1", "Self-heating left out.")
    client = pages_as(technician)

    def exported(kind):
        return io.BytesIO(client.get(reverse("saved-budget-export", args=[saved.pk, kind])).content)

    cells = {row[0].value: row[1] for row in openpyxl.load_workbook(exported("xlsx")).active}
    assert cells["Combined u"].value == pytest.approx(0.04482094)
    assert (cells["Title"].value, cells["Title"].data_type) == ("=1+1 <b>", "s")
    text = "".join(page.extract_text() for page in pypdf.PdfReader(exported("pdf")).pages)
    for expected in ("=1+1 <b>", "T-1", "Tess Example", "0.148 ± 0.090", "Self-heating", "√12"):
        assert expected in text


def test_the_list_takes_a_constant_number_of_queries(technician):
    def add():
        save_budget(technician, thermometer(), "Thermometer")

    add()
    assert_queries_do_not_grow(pages_as(technician), reverse("saved-budget-list"), add)


def test_the_risk_page_finds_a_guard_band(auditor):
    typed = {"upper": "2", "u": "0,25", "shape": "4", "rate": "4", "target_pfa": "0.1"}

    text = pages_as(auditor).get(reverse("calculator-risk"), typed).text

    assert "0.328 = 0.656 U" in text
    assert "7.55 %" in text
    assert (
        "“share in tolerance (%)” needs both"
        in pages_as(auditor)
        .get(reverse("calculator-risk"), {"upper": 2, "u": 1, "in_tolerance": 95})
        .text
    )
