"""A number keeps its meaning: procedures convert their units, or are refused."""

import math

import pytest

from budgets.engine import evaluate
from budgets.methods import breaches, calculate, plan, preview, unit_faults
from budgets.methods.builtin import template, template_keys
from budgets.methods.facts import (
    Earlier,
    Property,
    Summary,
)
from budgets.methods.outcome import Kept
from labcal.errors import Refusal
from tests.budgets.methods.builders import edited, sample_of, values
from tests.budgets.methods.one_point import DAY, ROWS, point_in, procedure, run

# A display's step of 0.01 mm and a rectangular 2 µm, at k = 2.
U_MM = 2 * math.sqrt(0.01**2 / 12 + 0.002**2 / 3)
FLAT = {"parameters": [{"name": "flat", "unit": "µm", "default": 2}]}


def row(half_width, unit="µm"):
    return {"name": "d", "unit": unit, "distribution": "rectangular", "half_width": half_width}


def figure(formula, unit, name="f"):
    return {"name": name, "formula": formula, "unit": unit, "report": True}


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("other", [row(2), row("flat"), row("flat", "")])
def test_a_row_in_another_unit_is_converted_and_its_document_says_how(version, other):
    method = procedure(version, "x + d - nominal", [other], FLAT)
    result = point_in(method).result
    assert pytest.approx(U_MM) == result.U
    assert evaluate(result.document).U == result.U


def test_what_release_1_added_without_converting_is_a_fault():
    (fault,) = unit_faults(procedure(1, "x + d - nominal", [row(2)]))
    assert fault.certain
    assert fault.place == "tests “scale” › budget › model"
    assert fault.message == "It adds “d” in µm to a result in mm."


@pytest.mark.parametrize(
    ("model", "rows"),
    [
        ("x + d / 1000 - nominal", [row(2)]),
        ("x + d * 1e-3 - nominal", [row("flat")]),
        ("x + 0.001 * d - nominal", [row("flat", "")]),
        ("x + d / 2000 - nominal", [row(4)]),
        ("x + d / 10^3 - nominal", [row(2)]),
        ("x + d / 1000 - nominal", [row("1.5 + 0.05 * point")]),
        ("x + d / 1000 - nominal", [row("point / 5")]),
        ("x + d / 1000 - nominal", [row("hypot(1.6, 0.12 * point)")]),
        ("x + d / 1000 - nominal", [row("0.1 * point + 0.05 * item.max")]),
        ("x + d * 1e-6 - nominal", [row("1990 + point", "nm")]),
        ("(1000 * (x - nominal) + d) / 1000", [row(2)]),
        ("x + c * d - nominal", [row(2), {"name": "c", "unit": "1", "value": 0.001}]),
        ("x + c * d - nominal", [row(2), {"name": "c", "value": 0.001}]),
        ("x + c * d - nominal", [row(2), {"name": "c", "unit": "mm/µm", "value": 0.001}]),
        ("x + d - nominal", [row("flat / 1000", "mm")]),
        ("x + d - nominal", [row("flat / 1000", "µm")]),
        ("x + d - nominal", [row("2 / 1000", "µm")]),
        ("x + 1e-5 * nominal * d - nominal", [row(20, "K")]),
        ("x + c * nominal * d - nominal", [row(20, "K"), {"name": "c", "value": 1e-5}]),
        ("x - nominal * (1 + d / 100)", [row(0.02, "%")]),
        ("x - nominal * (1 + 1e-6 * d)", [row(200, "ppm")]),
    ],
)
def test_format_1_keeps_what_its_author_converted(model, rows):
    method = procedure(1, model, rows, FLAT)
    result = point_in(method).result
    assert pytest.approx(U_MM) == result.U
    assert result.document["model"] == model
    assert unit_faults(method) == []


@pytest.mark.parametrize(
    ("model", "other", "message"),
    [
        ("x + 0.02 * d - nominal", row(2), "“d” is in µm, but must be in mm"),
        ("(x + d) / 1 - nominal", row(2), "“d” is in µm, but must be in mm"),
        ("x + d - nominal", row("2e-4 * point"), "“d” is in µm, but must be in mm"),
        ("x + d / 1000 - nominal", row("point / 2"), "“point” is in mm, but must be in µm"),
        ("x + d - nominal", row(0.002), "“d” is in µm, but must be in mm"),
        ("x + d - nominal", row("flat", "mm"), "“flat” is in µm, but must be in mm"),
        ("x + d - nominal", row(2, "K"), "“d” is in K, but must be in mm"),
        ("x - nominal * (1 + d)", row(200, "ppm"), "“d” is in mm·ppm, but must be in mm"),
    ],
)
def test_format_1_refuses_what_may_not_have_been_converted(model, other, message):
    with pytest.raises(Refusal, match=message):
        point_in(procedure(1, model, [other], FLAT))


def test_a_refused_procedure_still_has_a_plan_and_tells_the_bench_why():
    method = procedure(1, "x + d - nominal", [row(2, "K")])
    assert plan(method, run()).unit == "mm"
    assert "“d” is in K" in preview(method, run(), "scale", "10").problem
    (breach,) = breaches(method, run(shown=""))
    assert "“d” is in K" in breach.message
    assert not breach.waivable


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    "keys",
    [
        {"limits": [{"tolerance": "item.tolerance"}]},
        {"limits": [{"tolerance": "0.01 * item.span"}]},
        {"limits": [{"percent_of_range": 1}]},
        {"limits": [{"digits": 1}]},
        {"checks": [{"name": "near", "require": "abs(error) <= item.tolerance"}]},
        {"points": [{"value": "item.max"}]},
        {"budget": {"cmc": [{"U": "item.resolution"}]}},
        {"model": "x + d - nominal", "rows": [row("item.resolution / 2", "")]},
    ],
)
def test_the_items_temperatures_are_no_humidities(version, keys):
    method = procedure(version, top={"unit": "degC"}, unit="%rh", **keys)
    with pytest.raises(Refusal, match="°C"):
        point_in(method, run("degC"))


@pytest.mark.parametrize(
    ("version", "formula", "unit", "expected"),
    [
        (1, "100 * error / item.span", "%", 0.05),
        (1, "error * 1000", "µm", 10),
        (1, "0.5 * point * (flat - 1.5)", "µm", 2.5),
        (1, "3 + point / 50", "µm", 3.2),
        (1, "error * 0.039", "inch", 0.00039),
        (1, "error / 25.4", "inch", 0.01 / 25.4),
        (2, "error / item.span", "%", 0.05),
        (2, "mean(shown) / point - 1", "ppm", 1000),
        (2, "error", "µm", 10),
        (2, "max(flat, error)", "µm", 10),
        (2, "sqrt(flat^2 + error^2)", "µm", math.sqrt(104)),
        (2, "-(flat - error)", "µm", 8),
        (2, "round_to(point + flat, flat)", "mm", 10.002),
        (2, "(flat < error and point > 0) * point", "cm", 1),
    ],
)
def test_a_figure_comes_out_in_its_unit(version, formula, unit, expected):
    method = procedure(version, top=FLAT, figures=[figure(formula, unit)])
    assert values(point_in(method))["f"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("version", "formula", "unit", "message"),
    [
        (1, "error / item.span", "%", "cannot tell"),
        (1, "error", "µm", "cannot tell"),
        (1, "0.7 * (mean(shown) - point)", "µm", "cannot tell"),
        (1, "100 * error / point", "", "give its unit"),
        (2, "100 * error / item.span", "%", "by hand"),
        (2, "flat / 1000 + error", "mm", "by hand"),
        (2, "0.05 + 0.0005 * point", "µm", "could be in mm or in µm"),
        (2, "error * point", "mm", "cannot be converted"),
    ],
)
def test_a_figure_that_could_be_read_two_ways_is_refused(version, formula, unit, message):
    with pytest.raises(Refusal, match=f"figures “f” › formula: .*{message}"):
        point_in(procedure(version, top=FLAT, figures=[figure(formula, unit)]))


def test_a_figure_without_a_unit_is_printed_in_that_of_its_formula():
    (shown,) = point_in(procedure(1, top=FLAT, figures=[figure("flat", "")])).figures
    assert (shown.text, shown.unit) == ("2", "µm")


def test_limits_checks_and_the_cmc_are_converted():
    check = {"name": "flatter", "unit": "µm", "require": "flat <= abs(error)"}
    keys = {"limits": [{"tolerance": "4 * flat"}], "checks": [check]}
    point = point_in(procedure(2, top=FLAT, budget={"cmc": [{"U": "5 * flat"}]}, **keys))
    assert point.result.upper == pytest.approx(0.008)
    assert pytest.approx(0.01) == point.result.U
    assert (point.checks[0].text, point.checks[0].bound) == ("2", "10")


def test_a_summarised_series_in_another_unit_is_converted():
    inputs = [{"name": "x", "readings": "shown"}, ROWS[1]]
    method = procedure(2, budget={"inputs": inputs}, series=[{"name": "shown", "unit": "µm"}])
    summary = Summary("scale", "10", "shown", "10010", "4", 16)
    result = point_in(method, run(shown="", summaries=(summary,))).result
    assert (result.value, result.u) == pytest.approx((0.01, 0.001))


def thermal(version, formula, unit, **top):
    conditions = [{"name": "room", "unit": "K", "default": 295.15}]
    conditions += [{"name": "swing", "unit": "K", "default": 0.5}]
    top = {"unit": "degC", "conditions": conditions, **top}
    return procedure(version, top=top, figures=[figure(formula, unit)])


@pytest.mark.parametrize(
    ("version", "formula", "unit", "expected"),
    [
        (1, "point + 273.15", "K", 283.15),
        (1, "point * 1.8 + 32", "degF", 50),
        (1, "room - 273.15 - point", "K", 12),
        (1, "point + swing", "degC", 10.5),
        (1, "mean(shown) - point", "K", 0.01),
        (2, "point", "K", 283.15),
        (2, "point + swing", "degF", 50.9),
        (2, "room", "degC", 22),
        (2, "room - point", "K", 12),
        (2, "swing", "degF", 0.9),
        (2, "error", "mK", 10),
        (2, "range(point, room)", "degF", 21.6),
    ],
)
def test_temperatures_and_differences_are_told_apart(version, formula, unit, expected):
    point = point_in(thermal(version, formula, unit), run("degC"))
    assert values(point)["f"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("version", "formula"), [(1, "point"), (1, "room - point"), (2, "point + 273.15")]
)
def test_a_change_of_scale_that_is_missing_or_doubled_is_refused(version, formula):
    with pytest.raises(Refusal, match="°C"):
        point_in(thermal(version, formula, "K"), run("degC"))


def test_a_property_that_is_a_tolerance_converts_as_a_difference():
    top = {"unit": "degC", "properties": [{"name": "allowed"}]}
    method = procedure(1, top=top, limits=[{"tolerance": "item.allowed"}])
    facts = run("degC", properties=(Property("allowed", "0.9", "degF"),))
    assert point_in(method, facts).result.upper == pytest.approx(0.5)


@pytest.mark.parametrize(("formula", "expected"), [("mean(shown)", 10), ("max(error)", 250 / 9)])
def test_a_kept_figure_converts_as_what_it_is(formula, expected):
    kept = {"name": "last", "formula": formula, "per": "test", "keep": True}
    top = {"unit": "degC", "history": [{"name": "last"}]}
    method = procedure(1, top=top, figures=[kept, figure("previous.last", "")])
    earlier = Earlier(DAY, "calibration", (Kept("last", 50, "degF"),))
    point = point_in(method, run("degC", history=(earlier,)))
    assert values(point)["f"] == pytest.approx(expected)


@pytest.mark.parametrize("version", [1, 2])
def test_a_bare_limit_is_not_carried_over_to_the_items_own_unit(version):
    method = procedure(version, top={"use_item_unit": True}, limits=[{"tolerance": 0.02}])
    assert unit_faults(method) == []
    with pytest.raises(Refusal, match="bare number"):
        point_in(method, run("inch"))


def test_format_1_keeps_bare_limits_that_have_a_case_for_each_unit():
    limits = [{"tolerance": 0.9, "when": "unit.step > 1.5"}, {"tolerance": 0.5}]
    method = procedure(1, top={"unit": "degC", "use_item_unit": True}, limits=limits)
    assert point_in(method, run("degF")).result.upper == pytest.approx(0.9)


def reference_in_kelvins(version):
    method, facts = sample_of("digital-thermometer")

    def change(document):
        document["format"] = version
        document["roles"][0]["unit"] = "K"

    return edited(method, change), facts


def test_format_2_looks_a_standard_up_in_its_roles_unit():
    expected = calculate(*sample_of("digital-thermometer")).record
    assert calculate(*reference_in_kelvins(2)).record == expected


def test_format_1_does_not_look_a_standard_up_on_another_scale():
    with pytest.raises(Refusal, match="standards 1 › at: “ref” is a temperature in °C"):
        calculate(*reference_in_kelvins(1))


@pytest.mark.parametrize("key", template_keys())
def test_the_templates_mix_no_units(key):
    for unit in ("", "degF", "K"):
        assert unit_faults(template(key), unit) == []
