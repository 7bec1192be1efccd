"""The words and units in which results are put on the page."""

import re
from dataclasses import replace
from statistics import NormalDist

import pytest
from lxml import html

from budgets.methods.facts import Agreement
from budgets.methods.samples import sample
from budgets.models import Deviation
from certificates.dcc.writer import write_dcc
from certificates.document.rendering import render_html
from certificates.document.typography import Typesetter
from certificates.document.units import in_fitting_units
from certificates.review.snapshots import marked_deviation
from certificates.snapshot.base import Figure
from certificates.snapshot.results import Stage
from certificates.snapshot.wording import place_of_work
from equipment.analysis.specification import Tolerance
from labcal.units import convert
from tests.certificates.checks import assert_valid_dcc
from tests.support.snapshots import draft_of, recalculated


def shown(snapshot, part="//body"):
    return " ".join(html.fromstring(render_html(snapshot)).xpath(part)[0].text_content().split())


def with_tolerance(key, **terms):
    return recalculated(key, item=replace(sample(key).facts.item, tolerance=Tolerance(**terms)))


def test_what_was_not_judged_is_named_on_the_first_page_and_in_the_dcc():
    snapshot = with_tolerance("balance")
    title = next(table.title for table in snapshot.results.stages[0].tables if table.corrects)
    cover = shown(snapshot, "//section[@class='cover']")
    assert f"Not judged: {title}" in cover
    assert "Pass" not in cover
    assert f"Not judged: {title}" in write_dcc(snapshot).decode()
    assert_valid_dcc(write_dcc(snapshot))


def test_no_standard_and_no_declaration_is_no_traceability():
    method = sample("ice-point").method.model_copy(update={"intrinsic_reference": ""})
    snapshot = recalculated("ice-point", method)
    assert "no metrological traceability" in shown(snapshot, "//section[@class='cover']")
    assert "realises" not in shown(snapshot)


def test_the_registers_specification_is_printed_as_written():
    snapshot = with_tolerance("digital-thermometer", percent_of_reading="0.50", digits="2")
    assert "±(0.50 % of reading + 2 digits), from the item's entry in" in shown(snapshot)


def test_an_agreed_specification_is_printed_as_written():
    agreement = Agreement(tolerance=Tolerance(absolute="0.9"), unit="degF")
    snapshot = recalculated("digital-thermometer", agreement=agreement)
    assert "Specification: ±0.9 °F, from the agreement" in shown(snapshot)


def test_a_procedures_specification_is_named_as_its_own():
    assert "±0.2 °C, from the procedure" in shown(draft_of("ear-thermometer"))


def test_the_largest_risk_is_that_of_the_passed_result_nearest_to_a_limit():
    snapshot = draft_of("digital-thermometer-correction")
    curves = [
        NormalDist(r.value, r.U / r.k)
        for *_, r in snapshot.results.budgets()
        if r.verdict == "pass"
    ]
    percent = 100 * max(1 - curve.cdf(1) + curve.cdf(-1) for curve in curves)
    stated = re.search(r"the largest risk is ([0-9.]+) %", shown(snapshot))[1]
    assert percent <= float(stated) <= 1.1 * percent


def test_a_balances_errors_are_in_milligrams_and_its_loads_in_grams():
    stage = draft_of("balance").results.stages[0]
    before, after = (
        next(t for t in s.tables if t.corrects) for s in (stage, in_fitting_units(stage))
    )
    assert [after.column(m).unit for m in ("nominal", after.kind, "U")] == ["g", "mg", "mg"]
    for old, new in zip(before.rows, after.rows, strict=True):
        for column, was, now in zip(after.columns, old.cells, new.cells, strict=True):
            if column.unit == "mg":
                assert float(now) == pytest.approx(1000 * float(was))
        assert pytest.approx(1000 * old.result.U) == new.result.U


def test_a_statement_gives_the_limits_in_its_tables_unit_and_the_specification_as_written():
    text = shown(with_tolerance("balance", absolute="0.002"))
    assert re.search(r"a tolerance of ±2(\.0+)? mg\. Specification: ±0\.002 g, from", text)


@pytest.mark.parametrize(("text", "expected"), [("-0.0060", "-6.0 mg"), ("0.2", "0.2 g")])
def test_a_further_result_follows_the_tables_unit_if_it_has_the_digits(text, expected):
    tables = draft_of("balance").results.stages[0].tables
    stage = Stage(tables=tables, figures=(Figure(label="", text=text, unit="g"),))
    (figure,) = in_fitting_units(stage).figures
    assert f"{figure.text} {figure.unit}" == expected


def test_a_budget_concludes_in_its_tables_unit():
    snapshot = draft_of("balance")
    design = snapshot.design.model_copy(update={"budget_annex": True})
    text = shown(snapshot.model_copy(update={"design": design}))
    printed = re.findall(r"combined standard uncertainty ([0-9.]+) mg;", text)
    expected = [1000 * result.u for *_, result in snapshot.results.budgets()]
    assert [float(each) for each in printed] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("0.000013", "g", "0.013 mg"),
        ("-0.000000130", "kg", "-0.130 mg"),
        ("0.00040", "mm", "0.40 µm"),
        ("0.00040", "ohm", "0.40 mΩ"),
        ("0.013", "g", "0.013 g"),
        ("0.00013", "in", "0.00013 in"),
    ],
)
def test_a_small_figure_keeps_its_size_and_digits(text, unit, expected):
    stage = in_fitting_units(Stage(tables=(), figures=(Figure(label="", text=text, unit=unit),)))
    (figure,) = stage.figures
    assert f"{figure.text} {figure.unit}" == expected
    assert convert(float(figure.text), figure.unit, unit) == pytest.approx(float(text))


def test_a_snapshot_of_release_1_keeps_its_units():
    assert " mg" not in shown(draft_of("balance").model_copy(update={"traceability": None}))


@pytest.mark.parametrize(
    ("place", "words"),
    [("Hall 2", "On site: Hall 2"), ("On site, at Hall 2", "On site, at Hall 2")],
)
def test_on_site_is_said_once(place, words):
    snapshot = draft_of("ice-point")
    work = snapshot.work.model_copy(update={"place": place, "on_site": True})
    assert place_of_work(snapshot.model_copy(update={"work": work})) == words


def test_a_breach_takes_the_decimal_comma_and_its_justification_does_not():
    deviation = Deviation(
        breach="Room 1.2: 26.4 °C; the procedure requires at most 25.5 °C.",
        breach_values={"value": "26.4 °C", "upper": "25.5 °C"},
        text="It stayed at 26.4 °C.",
    )
    markup = Typesetter(",").prose(deviation.sentence, marked_deviation(deviation))
    assert html.fromstring(markup).text_content() == (
        "Room 1.2: 26,4 °C; the procedure requires at most 25,5 °C. It stayed at 26.4 °C."
    )


def test_a_budget_names_a_floor_that_is_no_cmc():
    snapshot = draft_of("pressure-transmitter")
    design = snapshot.design.model_copy(update={"budget_annex": True})
    text = shown(snapshot.model_copy(update={"design": design}))
    assert set(re.findall(r"raised to ([^.]+)\.", text)) == {"the least U of the sequence"}


def test_a_plot_of_labelled_points_gives_the_unit_of_their_values():
    assert "Target / N·m" in shown(draft_of("torque-wrench"))
