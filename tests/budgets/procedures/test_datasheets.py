"""From a template and an instrument model to a run, without a formula."""

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods.samples import sample
from budgets.models import Procedure, Run
from budgets.procedures.datasheets import adopt_for_model
from budgets.procedures.services import adopt_template, approve_procedure
from budgets.runs.cautions import entries_changed
from budgets.runs.inputs import Inputs
from budgets.runs.results import compute_result
from budgets.runs.setup import set_up_run
from budgets.runs.starting import start_run
from budgets.runs.suggestions import offers_for, procedures_for
from budgets.runs.workflow import reopen_for_amendment, submit_run
from equipment.analysis.range_tables import as_json
from equipment.analysis.ranges import DatasheetRow
from equipment.instrument_models.services import add_model, revise_model
from equipment.register.services import register_equipment
from labcal.errors import Refusal
from tests.budgets.procedures.test_pages import form_in
from tests.support.instruments import meter_model
from tests.support.people import pages_as, rest_as
from tests.support.runs import close_run, filled

TABLE = "Function\tRange\tNominal\tUnit\nDC voltage\t60 V\t5\tV\nResistance\t\t5\tkΩ\n"


@pytest.fixture
def model(manager):
    return meter_model(manager)


@pytest.fixture
def draft(manager, model):
    return adopt_for_model(manager, "multimeter", model, "DMM-1")


@pytest.fixture
def meter(manager, model):
    return register_equipment(manager, asset_tag="M-1", name="Meter", instrument_model=model)


@pytest.fixture
def run(technician, manager, draft, meter):
    return start_run(technician, approve_procedure(manager, draft), meter)


def test_the_models_page_leads_to_a_procedure_with_its_points(manager, model):
    pages, url = pages_as(manager), f"/procedures/for-model/?instrument_model={model.pk}"
    assert url in pages.get(model.get_absolute_url()).text
    assert pages.post(url, filled(pages.get(url))).status_code == 302
    assert Procedure.objects.get(template="multimeter").method.datasheet == model.datasheet_rows


def test_a_procedure_is_made_for_a_model_over_rest(manager, model):
    row = {"function": "DC voltage", "nominal": "5", "unit": "V"}
    body = {"code": "D", "template": "multimeter", "instrument_model": model.pk, "datasheet": [row]}
    made = rest_as(manager).post("/api/v1/procedures/", body, format="json")
    assert made.json()["definition"]["datasheet"] == [row]


def test_a_point_outside_the_models_ranges_is_refused(manager, model):
    with pytest.raises(Refusal, match="No range covers 700 V"):
        adopt_for_model(manager, "multimeter", model, "D", [DatasheetRow("DCV", "", "700", "V")])


def test_a_template_without_a_datasheet_is_refused(manager, model):
    with pytest.raises(Refusal, match="takes its points from a datasheet"):
        adopt_for_model(manager, "timer", model, "D")


def test_an_empty_datasheet_cannot_be_approved(manager):
    with pytest.raises(Refusal, match="Fill in the datasheet"):
        approve_procedure(manager, adopt_template(manager, "multimeter"))


def test_a_pasted_table_replaces_the_datasheet(manager, draft):
    pages, url = pages_as(manager), f"{draft.get_absolute_url()}edit/datasheet/"
    pages.post(url, filled(pages.get(url)) | {"datasheet": TABLE})
    assert [row.unit for row in Procedure.objects.get().method.datasheet] == ["V", "kΩ"]


def test_a_table_replaces_the_datasheet_over_rest(manager, draft):
    url = f"/api/v1/procedures/{draft.pk}/datasheet/"
    answer = rest_as(manager).post(url, {"table": TABLE}, format="json")
    assert len(answer.json()["definition"]["datasheet"]) == 2


def test_editing_the_general_part_keeps_the_datasheet(manager, model, draft):
    pages, url = pages_as(manager), f"{draft.get_absolute_url()}edit/"
    assert pages.post(url, form_in(pages.get(url))).status_code == 302
    assert Procedure.objects.get().method.datasheet == model.datasheet_rows


def test_the_trial_page_offers_the_rows(manager, draft):
    page = pages_as(manager).get(f"{draft.get_absolute_url()}trial/")
    assert "Meter at DC voltage, range" in page.text


def test_the_models_procedure_is_suggested_first(manager, model, draft, meter):
    approve_procedure(manager, draft)
    newer = approve_procedure(manager, adopt_for_model(manager, "multimeter", model, "DMM-2"))
    meter.refresh_from_db()
    assert procedures_for(meter) == [newer, draft]


def test_a_run_starts_with_every_row(model, run):
    assert [point.nominal for point in run.chosen_points] == [
        r.nominal for r in model.datasheet_rows
    ]


def test_rows_are_left_out_in_the_set_up(technician, run):
    pages, url = pages_as(technician), f"/runs/{run.pk}/setup/"
    first, *rest = run.chosen_points
    answers = {"points.indication": [first.key], "inspection.condition": "yes"}
    pages.post(url, filled(pages.get(url)) | answers)
    run.refresh_from_db()
    assert list(run.chosen_points) == rest


def test_rows_are_chosen_by_key_over_rest(technician, run):
    api, url = rest_as(technician), f"/api/v1/runs/{run.pk}/"
    points = api.get(url).json()["points"]
    kept = [points[0], {"test": "indication", "key": points[1]["key"]}]
    assert api.patch(url, {"points": kept}, format="json").json()["points"] == points[:2]


def test_a_revision_that_keeps_the_ranges_changes_no_input(manager, model, run):
    before = Inputs(run).hashes
    revise_model(manager, model, {"every": 24}, "Stable so far.")
    run.equipment.refresh_from_db()
    assert Inputs(run).item.model_revision == "Example Instruments DM-6, revision 3"
    assert Inputs(run).hashes == before


def test_the_calibrator_is_suggested_for_a_meter(technician, manager):
    (offer,) = offers_for(SampleLab(technician, manager).set_up("multimeter"))
    assert [choice.equipment.asset_tag for choice in offer.suggested] == ["MC-01"]


@pytest.fixture
def amendment(technician, manager):
    """Of a meter whose model has been given a much narrower specification since."""
    ranges = as_json(sample("multimeter").facts.item.ranges)
    model = add_model(manager, maker="Example", model="DM-7", ranges=ranges)
    meter = register_equipment(manager, asset_tag="M-2", name="Meter", instrument_model=model)
    run = SampleLab(technician, manager).submit("multimeter", meter)
    close_run(manager, run)
    narrow = [row | {"specification": "0.001 %"} for row in ranges]
    revise_model(manager, model, {"ranges": narrow}, "The maker's new table.")
    return reopen_for_amendment(manager, Run.objects.get(pk=run.pk), "A mistyped serial number")


def test_an_amendment_keeps_the_models_revision(technician, manager, amendment):
    result = compute_result(manager, submit_run(technician, amendment))
    assert (result.facts.item.model_revision, result.verdict) == (
        "Example DM-7, revision 1",
        "pass",
    )


def test_an_amendment_is_offered_the_later_revision_and_can_take_it(technician, amendment):
    assert "the item's ranges" in entries_changed(Inputs(amendment))[0]
    set_up_run(technician, amendment, {"takes_corrected_entries": True})
    assert Inputs(amendment).item.model_revision == "Example DM-7, revision 2"
