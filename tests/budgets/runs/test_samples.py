from html import unescape

from budgets.methods import calculate
from budgets.methods.samples import sample, sample_keys
from budgets.models import Run
from budgets.readings.history import outliers_of
from budgets.runs.inputs import Inputs
from tests.support.people import pages_as
from tests.support.runs import filled, sample_run

# Labelled points, several tests with shared series, summaries, and a unit of the item's own.
UNUSUAL_FORMS = ("enclosure-survey", "centrifuge", "digital-thermometer-correction", "length")
# Series that only another kind of reference would need.
UNUSUAL_FORMS += ("thermocouple", "thermo-hygrometer")


def test_every_sample_gives_the_same_figures_through_the_services(technician, manager):
    # One test, so that the samples share their standards.
    for key in sample_keys():
        run = sample_run(technician, manager, key, submit=False)
        if key in UNUSUAL_FORMS:
            pass_through_the_pages(pages_as(technician), run)
        inputs, direct = Inputs(Run.objects.get(pk=run.pk)), sample(key, run.day)
        assert calculate(inputs.method, inputs.facts) == calculate(direct.method, direct.facts), key
        assert outliers_of(run) == [], key


def pass_through_the_pages(client, run):
    set_up = f"/runs/{run.pk}/setup/"
    assert client.post(set_up, filled(client.get(set_up))).status_code == 302
    grid = unescape(client.get(f"/runs/{run.pk}/bench/").text)
    for row in Inputs(run).readings:
        assert f'data-point="{row.point}"' in grid
        assert f'data-channel="{row.channel}" data-series="{row.series}"' in grid
