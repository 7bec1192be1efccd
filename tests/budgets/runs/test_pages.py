import re

import pytest

from budgets.bench.samples import SampleLab
from budgets.models import Run
from budgets.readings.forms import key_of
from budgets.runs.inputs import Inputs
from budgets.runs.results import compute_result
from budgets.runs.setup import set_up_run
from budgets.runs.workflow import submit_run
from tests.support.people import pages_as
from tests.support.queries import assert_queries_do_not_grow
from tests.support.runs import (
    change_reading,
    empty_run,
    filled,
    read_sample,
    sample_run,
    shared_sitting,
    thermometer_cell,
)


@pytest.fixture
def client(technician):
    return pages_as(technician)


@pytest.fixture
def run(technician, manager):
    return empty_run(technician, manager)


def test_from_an_asset_tag_through_the_set_up_to_the_bench(client, run, technician, manager):
    other = SampleLab(technician, manager).item("digital-thermometer")
    page = client.get("/runs/start/", {"q": "IT-001"}, follow=True)
    assert "of this item is not finished" in page.text
    start = page.redirect_chain[-1][0]
    assert (
        "No item has the asset tag “IT-9”" in client.post(start, filled(page, others="IT-9")).text
    )
    page = client.post(start, filled(page, others="it-002"), follow=True)

    good = {f"inspection.{name}": "yes" for name in run.inspection}
    url = page.redirect_chain[-1][0]
    assert "Answer this before you go on" in client.post(url, filled(page)).text
    typed = {"conditions.room": "26,0", "points.comparison": "0\n50,0\n100", "same_points": "on"}
    page = client.post(url, filled(page, **good, **typed), follow=True)
    bad = {"inspection.display": "no", "reason": "Dark"}
    page = client.post(page.redirect_chain[-1][0], filled(page, **bad), follow=True)
    assert "IT-002 failed its inspection" in page.text
    page = client.post(page.redirect_chain[-1][0], filled(page), follow=True)

    assert page.redirect_chain[-1][0].endswith("/bench/")
    assert "Room temperature: 26.0 °C; the procedure requires" in page.text
    ended, started = Run.objects.all()[:2]
    assert (ended.equipment, ended.state, ended.points) == (other, "aborted", started.points)
    assert Inputs(started).facts.standards == Inputs(run).facts.standards


def test_the_set_up_form_keeps_its_input_and_notices_another_change(client, run, manager):
    url = f"/runs/{run.pk}/setup/"
    mine = filled(client.get(url), order="Mine")
    set_up_run(manager, run, {"order": "Theirs"})
    page = client.post(url, mine)
    assert "changed after you opened the page" in page.text
    assert client.post(url, filled(page)).status_code == 302
    assert Run.objects.get().order == "Mine"


def test_a_deviation_is_recorded_and_the_run_submitted(client, technician, manager):
    run = sample_run(technician, manager, submit=False)
    change_reading(technician, run, thermometer_cell(), excluded=True, reason="<i>Draught</i>")
    change_reading(technician, run, thermometer_cell(index=1), "5.04")
    page = client.get(run.get_absolute_url()).text
    assert "has 3 readings" in page
    assert "Submit for review" not in page
    assert "Is the decimal mark misplaced?" in page
    assert "&lt;i&gt;Draught" in page

    url = f"/runs/{run.pk}/deviation/"
    keys = [key for key, _ in client.get(url).context["form"].fields["breaches"].choices]
    page = client.post(url, {"breaches": keys, "text": "Three agree."}, follow=True)
    assert "Submit for review" in page.text
    assert "waiting for a worker" in client.post(f"/runs/{run.pk}/submit/", follow=True).text
    assert client.get(f"/runs/{run.pk}/setup/").status_code == 409


def test_results_budgets_and_staleness_are_shown(client, technician, manager, auditor):
    run, other = shared_sitting(technician, manager)
    read_sample(technician, run)
    compute_result(technician, submit_run(technician, run))
    reader = pages_as(auditor)
    page = reader.get(run.get_absolute_url()).text
    assert "0.148" in page
    assert "Recall" not in page
    budget = reader.get(re.findall(r'hx-get="(/results/[^"]+)', page)[1]).text
    assert "Uniformity of the bath" in budget
    assert "study of BA-02" in budget
    assert reader.get(f"/results/{run.result_id}/budgets/0/0/3/").status_code == 404
    assert "data-via" not in reader.get(f"/runs/{run.pk}/bench/").text

    change_reading(technician, other, thermometer_cell("ref"), "50.24")
    page = client.get(run.get_absolute_url()).text
    assert "out of date" in page
    assert "Submit again" in page


def test_a_series_is_entered_as_its_summary(client, run):
    url = f"/runs/{run.pk}/summary/"
    series = key_of(thermometer_cell(index=None))
    sent = filled(client.get(url), series=series, value="50,41", s="0,02", n=30)
    assert client.post(url, sent).status_code == 302
    page = client.post(url, sent | {"n": 31, "reason": "Miscounted"})
    assert "entered mean 50.41, s 0.02, n 30 here after you opened" in page.text
    client.post(url, filled(page))
    assert [summary.n for summary in Inputs(run).facts.summaries] == [31]


def test_the_grid_reads_the_items_there_and_back(client, technician, manager):
    run, _ = shared_sitting(technician, manager, channels=["A", "B"])
    page = client.get(f"/runs/{run.pk}/bench/").text
    cells = re.findall(r'aria-label="Error of indication, 0 °C, ([^"]+)"[^>]*turn="(\d+)"', page)
    assert [title for title, _ in sorted(cells, key=lambda cell: int(cell[1]))][:8] == [
        "Reference 1",
        *(f"{item}, Thermometer 1" for item in ("IT-001", "IT-002 A", "IT-002 B")),
        *(f"{item}, Thermometer 2" for item in ("IT-002 B", "IT-002 A", "IT-001")),
        "Reference 2",
    ]


def test_pages_take_as_many_queries_for_more_rows(client, run, technician, manager):
    assert_queries_do_not_grow(client, "/runs/?q=it", lambda: empty_run(technician, manager))
    read_sample(technician, run)
    change_reading(technician, run, thermometer_cell(), "50.3")
    for index, page in enumerate(["", "bench/", "readings/"], 1):

        def correct(index=index):
            change_reading(manager, run, thermometer_cell(index=index), "50.5")

        assert_queries_do_not_grow(client, f"/runs/{run.pk}/{page}", correct)
