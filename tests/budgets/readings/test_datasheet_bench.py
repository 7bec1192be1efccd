import pytest
from lxml import html

from budgets.bench.samples import SampleLab
from budgets.readings.narrowing import inputs_at
from budgets.readings.provisional import so_far
from budgets.runs.inputs import Inputs
from budgets.runs.setup import inspect
from budgets.runs.starting import add_run
from tests.support.people import pages_as
from tests.support.runs import empty_run, sample_run

FIVE_VOLTS = ("indication", "DC voltage, range 6 V, 5 V")


def lines_of(user, run):
    page = html.fromstring(pages_as(user).get(f"/runs/{run.pk}/bench/").text)
    return page.xpath("//table[contains(@class, 'datasheet')]/tbody")


@pytest.fixture
def read_meter(technician, manager):
    return sample_run(technician, manager, "multimeter", submit=False)


def test_each_point_is_typed_in_its_own_unit(technician, manager):
    lines = lines_of(technician, empty_run(technician, manager, "multimeter"))
    units = [line.xpath(".//input/@data-unit") for line in lines]
    assert units == [["mV"], *[["V"]] * 5, ["A"], ["A"], ["kΩ"]]


def test_several_readings_of_a_point_stand_side_by_side(technician, manager):
    first, *_ = lines_of(technician, empty_run(technician, manager, "dc-source"))
    (row,) = first.xpath("tr[@class='readings']")
    assert row.xpath(".//input/@data-index") == ["0", "1", "2"]


def test_each_item_of_a_sitting_has_its_line_at_each_point(technician, manager):
    first = empty_run(technician, manager, "multimeter")
    second = add_run(technician, first.sitting, SampleLab(technician, manager).item("multimeter"))
    inspect(technician, second, first.inspection)
    runs = [line.xpath(".//input/@data-run") for line in lines_of(technician, first)]
    assert runs == [[str(first.pk)], [str(second.pk)]] * 9


def test_one_point_is_worked_out_from_its_own_readings_as_from_all(read_meter):
    (narrow,), whole = inputs_at([read_meter], {FIVE_VOLTS}), Inputs(read_meter)
    assert narrow.rows == [whole.rows[0], whole.rows[1], whole.rows[-1]]
    assert so_far(narrow, only={FIVE_VOLTS}) == so_far(whole, only={FIVE_VOLTS})


def test_a_line_gets_its_limits_and_error(technician, read_meter):
    asked = {"points": [dict(zip(("test", "point"), FIVE_VOLTS, strict=True))], "readings": []}
    url = f"/runs/{read_meter.pk}/bench/figures/"
    (point,) = pages_as(technician).post(url, asked, "application/json").json()["points"]
    assert point["line"]["passes"] == "4.994 to 5.006 V"
    assert point["line"]["result"].startswith("0.0030")
