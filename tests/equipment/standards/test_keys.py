"""Standards with several probes or functions, from their certificates to the runs that use them."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps

from budgets.methods.cells import Cell, CellValue
from budgets.readings.services import save_readings
from budgets.runs.setup import Choice, choose_standards
from budgets.runs.starting import start_run
from budgets.runs.workflow import submit_run
from certificates.review.reviews import Review
from equipment.history.due import expiring_standards
from equipment.models import CalibrationRecord
from equipment.schedules.services import add_schedule
from equipment.standards.acceptance_checks import compared_points
from equipment.standards.functions import name_functions
from equipment.trace.impact import impact_of_standard
from labcal.errors import Refusal
from labcal.lab.clock import lab_today
from tests.support.certificates import draft_of, issue_run
from tests.support.people import pages_as, rest_as
from tests.support.procedures import approved_procedure
from tests.support.standards import add_standard, certify, points_of

HEAD = 'format = 1\ntitle = "Meter"\nunit = "V"\nroles = [{ name = "source", label = "Source" }]\n'
TEST = """
[[tests]]
name = "NAME"
label = "NAME voltage"
points = [{ value = 1 }, { value = 10 }]
series = [{ name = "shown", label = "Reading", least = 1 }]
standards = [{ role = "source", at = "point" }]
figures = [{ name = "mean_shown", label = "Mean", formula = "mean(shown)", meaning = "indication" }]
[tests.budget]
name = "error"
label = "Error"
kind = "error"
model = "x - (nominal + d_certificate + d_drift)"
inputs = [
  { name = "x", label = "Reading", value = "mean_shown", resolution = 0.00001 },
  { name = "nominal", label = "Nominal", value = "point" },
  { name = "d_certificate", label = "Source", source = "source.certificate" },
  { name = "d_drift", label = "Drift", source = "source.drift" },
]
"""
READINGS = {"dc": {"1": "1.0001", "10": "10.0001"}, "ac": {"1": "0.98", "10": "9.98"}}
NAMES = {"dc": "DC voltage", "ac": "AC voltage"}


def ago(days):
    return lab_today() - timedelta(days)


def volts(correction="0", **key):
    return points_of((0, correction, "0.00002"), (20, correction, "0.00002"), **key)


def gear(manager, tag, **fields):
    standard = add_standard(manager, tag, unit="V", declared_drift="0", **fields)
    add_schedule(manager, standard, every=365, period="days")
    return standard


@pytest.fixture
def calibrate(technician, manager):
    """Gives the submitted run of a meter, on DC and on AC."""
    text = HEAD + "".join(TEST.replace("NAME", name) for name in READINGS)
    procedure = approved_procedure(manager, "meter", technician, text=text)

    def submitted(meter, source, day=None, **choice):
        run = start_run(technician, procedure, meter, day)
        choose_standards(technician, run.sitting, [Choice("source", source, **choice)])
        cells = [
            CellValue(Cell(test, point, "shown", 0), value)
            for test, values in READINGS.items()
            for point, value in values.items()
        ]
        save_readings(technician, run, cells)
        return submit_run(technician, run)

    return submitted


@pytest.fixture
def source(manager):
    standard = gear(manager, "SRC-1")
    certify(manager, standard, ago(30), volts())
    return standard


@pytest.fixture
def record(manager, calibrate, source):
    return issue_run(
        manager, calibrate(gear(manager, "DMM-1", margin="0.1"), source, ago(2))
    ).record


def figures(user, item, **query):
    return rest_as(user).get(f"/api/v1/standards/{item.pk}/figures/", {"value": 5} | query)


def test_two_tests_are_never_mixed(manager, record):
    assert "Say which function" in figures(manager, record.equipment).content.decode()
    answer = figures(manager, record.equipment, function="ac").json()
    assert answer["correction"]["value"] == pytest.approx(0.02)


def test_the_page_asks_for_the_function(manager, record):
    page = pages_as(manager).get(f"/equipment/{record.equipment_id}/history/", {"value": "5"})
    assert "Say which function" in page.context["view"].form.errors["function"][0]


def test_a_manager_names_the_functions_over_rest(manager, record):
    body = {"functions": NAMES, "reason": "As the procedure says"}
    rest_as(manager).post(f"/api/v1/records/{record.pk}/name-functions/", body, format="json")
    answer = figures(manager, record.equipment, function="DCV").json()
    assert answer["correction"]["value"] == pytest.approx(-0.0001)


def test_a_manager_names_the_functions_in_the_page(manager, record):
    body = {f"function.{test}": name for test, name in NAMES.items()} | {"reason": "As measured"}
    pages_as(manager).post(f"/records/{record.pk}/functions/", body)
    record.refresh_from_db()
    assert record.test_functions == NAMES


def test_only_the_records_own_tests_can_be_named(manager, record):
    with pytest.raises(Refusal, match="“ohms” is not a test"):
        name_functions(manager, record, {"ohms": "Resistance"}, "A slip")


def test_the_next_certificate_by_the_procedure_keeps_the_names(manager, record, calibrate, source):
    name_functions(manager, record, NAMES, "As measured")
    assert issue_run(manager, calibrate(record.equipment, source)).record.test_functions == NAMES


def test_the_review_compares_each_test_with_itself(record, calibrate, source):
    changes = Review.of(draft_of(calibrate(record.equipment, source))).changes
    assert [each.change for each in changes] == [0] * 4


def test_the_upgrade_finds_the_tests_of_earlier_records(record):
    stored = [{name: p[name] for name in p if name != "test"} for p in record.points]
    CalibrationRecord.objects.filter(pk=record.pk).update(points=stored)
    import_module("certificates.migrations.0003_tests_of_record_points").note_tests(apps, None)
    record.refresh_from_db()
    assert record.points == stored
    assert [point.test for point in record.calibration_points] == ["dc", "dc", "ac", "ac"]


def test_a_run_takes_the_function_that_its_choice_names(manager, calibrate, record):
    run = calibrate(gear(manager, "DMM-2"), record.equipment, function="dc")
    first = issue_run(manager, run).record.calibration_points[0]
    assert float(first.correction) == pytest.approx(-0.0002)


def test_the_set_up_offers_each_function(technician, manager, record):
    procedure = record.equipment.runs.get().procedure
    run = start_run(technician, procedure, gear(manager, "DMM-2"))
    page = pages_as(technician).get(f"/runs/{run.pk}/standards/")
    offered = page.context["form"].offered.values()
    assert [c.function for c in offered if c.equipment == record.equipment] == ["dc", "ac"]


def test_a_function_that_the_standard_lacks_is_refused(manager, calibrate, record):
    with pytest.raises(Refusal, match=r"no function “Ohms”. It has: dc; ac"):
        calibrate(gear(manager, "DMM-2"), record.equipment, function="Ohms")


def two_probes(manager, age_of_a):
    standard = gear(manager, "REF-2", channels=["A", "B"])
    first = certify(manager, standard, ago(age_of_a), volts(channel="A"))
    return standard, first, certify(manager, standard, ago(10), volts(channel="B"))


def test_a_run_rests_on_its_own_probes_certificate_with_its_own_end(manager, calibrate):
    standard, of_a, _ = two_probes(manager, 300)
    issued = issue_run(manager, calibrate(gear(manager, "DMM-2"), standard, channel="A"))
    assert [link.standard_record for link in issued.record.links_up.all()] == [of_a]
    (printed,) = issued.snapshot["standards"]
    assert printed["certificate"] == of_a.number
    assert printed["valid_until"] == str(ago(300 - 365))


def test_a_probe_whose_certificate_has_expired_is_refused_alone(manager, calibrate):
    standard, of_a, of_b = two_probes(manager, 400)
    standing = rest_as(manager).get(f"/api/v1/standards/{standard.pk}/").json()
    assert standing["records"] == [of_b.pk]
    assert [term["valid_until"] for term in standing["terms"]] == [str(ago(35)), str(ago(-355))]
    with pytest.raises(Refusal, match=f"{of_a} of REF-2 expired on {ago(35)}"):
        calibrate(gear(manager, "DMM-2"), standard, channel="A")


def test_a_standard_is_due_when_its_older_probe_expires(manager):
    standard, _, _ = two_probes(manager, 320)
    assert list(expiring_standards(lab_today())) == [standard]
    standard.refresh_from_db()
    assert standard.due_on == ago(320 - 365)


@pytest.mark.parametrize("age", [360, 400])
def test_a_probe_that_was_left_out_when_it_was_due_reminds_nobody(manager, age):
    standard, _, _ = two_probes(manager, age)
    standard.refresh_from_db()
    assert standard.expires_on == ago(10 - 365)


def test_another_choice_of_frequencies_does_not_bring_the_due_date_forward(manager):
    standard = gear(manager, "REF-2")
    for age, conditions in [(300, "50 Hz"), (10, "1 kHz")]:
        points = volts(function="AC voltage", conditions=conditions)
        certify(manager, standard, ago(age), points, valid_until=ago(age - 365))
    standard.refresh_from_db()
    assert standard.expires_on == ago(10 - 365)


def test_a_finding_reaches_back_to_each_probes_last_good_certificate(manager):
    standard, of_a, of_b = two_probes(manager, 300)
    assert impact_of_standard(standard, lab_today()).suspects == (of_a, of_b)


def test_a_certificate_is_compared_with_the_last_of_its_function(manager):
    standard = gear(manager, "REF-2")
    certify(manager, standard, ago(90), volts("0.1", function="DC voltage"))
    certify(manager, standard, ago(60), volts("0.5", function="AC voltage"))
    new = certify(manager, standard, ago(30), volts("0.3", function="DCV"), accept=False)
    assert [row.change for row in compared_points(new)] == pytest.approx([0.2, 0.2])


def test_figures_are_judged_by_their_own_range(manager):
    ranges = [
        {"function": "DC voltage", "name": "6 V", "unit": "V", "specification": "0.001 V"},
        {"function": "AC voltage", "name": "6 V", "unit": "V", "specification": "0.1 V"},
    ]
    meter = gear(manager, "REF-2", ranges=ranges)
    for days, function, is_beyond in [(9, "ACV", False), (8, "DCV", True)]:
        points = points_of(("6.01", "-0.01", "0.0001"), function=function, range="6 V")
        assert certify(manager, meter, ago(days), points).found_beyond_tolerance == is_beyond


def test_the_same_budget_rows_serve_a_specification(manager, calibrate):
    ranges = [{"unit": "V", "maximum": "20", "specification": "30 ppm"}]
    calibrator = gear(manager, "CAL-1", ranges=ranges, used_by="specification")
    conformity = certify(manager, calibrator, ago(30), [], verdict="pass")
    record = issue_run(manager, calibrate(gear(manager, "DMM-2"), calibrator)).record
    assert [link.standard_record for link in record.links_up.all()] == [conformity]
    # 300 µV, rectangular, with a resolution that adds nothing to two digits.
    at_10_V = record.calibration_points[1]
    assert float(at_10_V.U / at_10_V.k) == pytest.approx(300e-6 / 3**0.5, rel=0.03)
