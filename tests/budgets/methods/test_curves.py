import datetime as dt
import math
from dataclasses import replace
from decimal import Decimal

import pytest

from budgets.methods import calculate
from budgets.methods.facts import Item
from budgets.methods.format.document import parse_toml, to_toml
from budgets.methods.planning.suitability import unsuitable
from budgets.methods.planning.trial_sheet import TrialPoint, TrialSheet
from equipment.analysis.history import Certificate, ErrorFound, Limitation, Standard
from equipment.analysis.standard import correction_at
from labcal.errors import Refusal
from tests.support.curves import PROCEDURE, PT100, decimals, ohms_at, sprt
from tests.support.standards import points_of

DAY = dt.date(2025, 9, 1)
# dWr/dt at 0 °C is 0.0039885 per kelvin.
OHMS_PER_KELVIN = 25.319871 * 0.0039885 * (1 - 1.2134e-4)


def certificate(year, *curves, **more):
    fields = {"number": f"C-{year}", "date": dt.date(year, 3, 1), "unit": "degC", "points": ()}
    return Certificate(**fields | more, curves=curves)


def reference(*certificates, **fields):
    fields = {"unit": "degC", "declared_drift": Decimal("0.003")} | fields
    return Standard(tag="SPRT", certificates=certificates or (certificate(2025, sprt()),), **fields)


def facts_of(standard, text=PROCEDURE, rows=None):
    rows = rows or [
        TrialPoint("comparison", str(t), {"R_ref": f"{ohms_at(t)} " * 2, "R": f"{R} " * 2})
        for t, R in PT100.items()
    ]
    item = Item(unit="degC")
    sheet = TrialSheet(item=item, rows=tuple(rows), standards={"ref": "SPRT"})
    return sheet.facts(parse_toml(text), DAY, lambda _: standard)


def outcome_of(standard, text=PROCEDURE):
    return calculate(parse_toml(text), facts_of(standard, text))


def row_at_zero(standard, name):
    result = outcome_of(standard).sets[0].tests[0].points[0].result
    return next(row for row in result.answer.contributions if row.name == name)


def test_a_procedure_with_a_fit_is_written_as_it_was_read():
    assert parse_toml(to_toml(parse_toml(PROCEDURE))) == parse_toml(PROCEDURE)


def test_a_run_gives_coefficients_residuals_and_a_table():
    _, fit, table = outcome_of(reference()).sets[0].tests

    coefficients = [figure.value for figure in fit.figures]
    assert coefficients == pytest.approx([100.012029, 3.908238e-3, -5.77073e-7], rel=2e-6, abs=0)
    # 100.012029 (1 + 0.3908238 − 0.00577073) is 138.52197.
    assert fit.points[2].cells[:3] == ("100.000", "138.5230", "0.0010")
    assert [point.nominal for point in table.points] == [str(t) for t in range(0, 201, 25)]
    assert table.points[4].cells[1] == "138.5220"


def test_the_curves_uncertainty_includes_the_scatter_about_it():
    outcome = outcome_of(reference())

    residuals = [float(point.cells[2]) / 0.379 for point in outcome.sets[0].tests[1].points]
    u = math.sqrt(0.002**2 + 0.003**2 / 3 + sum(r * r for r in residuals) / 2)
    stated = outcome.curves[0].uncertainty_at(100)
    assert float(stated.U / stated.k) == pytest.approx(u, rel=0.05)
    assert stated.k > 2


def test_the_scatter_of_the_references_ohms_becomes_one_of_temperatures():
    text = PROCEDURE.partition("[tests.fit]")[0]
    series = {"R_ref": "25.319771 25.319971", "R": "100 100"}
    facts = facts_of(reference(), text, [TrialPoint("comparison", "0", series)])

    row = (
        calculate(parse_toml(text), facts).sets[0].tests[0].points[0].result.answer.contributions[1]
    )

    assert (row.value, row.u) == pytest.approx((0.01, 1e-4 / OHMS_PER_KELVIN), rel=2e-4)


def test_the_sensitivity_turns_ohms_into_kelvins():
    figure = '{ name = "share", unit = "mK", formula = "ref.sensitivity * mean(R_ref) / 1e4" },'
    text = PROCEDURE.replace("figures = [", f"figures = [{figure}")

    share = outcome_of(reference(), text).sets[0].tests[0].points[0].figures[0]

    assert share.value == pytest.approx(25.31886 / OHMS_PER_KELVIN / 10, rel=1e-4)


def test_drift_is_the_change_from_curve_to_curve():
    standard = reference(certificate(2024, sprt("25.319371")), certificate(2025, sprt()))

    assert row_at_zero(standard, "drift").u == pytest.approx(
        5e-4 / OHMS_PER_KELVIN / 3**0.5, rel=1e-3
    )


def test_drift_shows_at_the_very_end_of_the_curves():
    history = certificate(2024, sprt("25.320371")), certificate(2025, sprt())

    drift = row_at_zero(reference(*history, declared_drift=None), "drift")

    assert drift.u == pytest.approx(5e-4 / OHMS_PER_KELVIN / 3**0.5, rel=1e-3)


def test_a_thermocouple_is_read_in_millivolts_with_its_cold_junction():
    couple = sprt(
        kind="polynomial",
        sub_range="",
        thermocouple="K",
        signal_unit="µV",
        coefficients=decimals(c0=0, c1=0),
    )
    text = PROCEDURE.partition("[tests.fit]")[0].replace(
        'signal_unit = "ohm"', 'signal_unit = "mV"'
    )
    text = text.replace('"R_ref", unit = "ohm"', '"E", unit = "uV"')
    text = text.replace('at = "R_ref"', 'at = "E + type_k_emf(25)"')
    row = TrialPoint("comparison", "100", {"E": "4095 4097", "R": "147 147"})

    outcome = calculate(
        parse_toml(text), facts_of(reference(certificate(2025, couple)), text, [row])
    )

    assert outcome.sets[0].tests[0].points[0].figures[0].value == pytest.approx(124.310, abs=5e-4)


def test_a_drift_declared_in_ohms_is_converted():
    standard = reference(unit="ohm", declared_drift=Decimal("0.0002"))

    assert row_at_zero(standard, "drift").u == pytest.approx(
        2e-4 / OHMS_PER_KELVIN / 3**0.5, rel=1e-3
    )


def test_a_later_curve_corrects_the_temperature():
    later = ErrorFound(certificate=certificate(2026, sprt("25.318871", U="0.006")))

    row = row_at_zero(reference().knowing(later), "certificate")

    assert (row.value, row.u) == pytest.approx((1e-3 / OHMS_PER_KELVIN, 0.003), rel=1e-3)


def test_an_error_found_in_ohms_is_converted():
    standard = reference(unit="ohm").knowing(ErrorFound(error=Decimal("0.001")))

    assert row_at_zero(standard, "certificate").value == pytest.approx(
        -1e-3 / OHMS_PER_KELVIN, rel=1e-3
    )


@pytest.mark.parametrize(
    ("newest", "message"),
    [
        (certificate(2025, sprt(high=Decimal(160))), "out of range for SPRT.* 0 °C to 160 °C"),
        (certificate(2025, points=tuple(points_of((0, 0, 1), (200, 0, 1)))), "C-2025 .* no curve"),
        (certificate(2025, sprt(channel="A"), sprt(channel="B")), "Say which curve"),
        (certificate(2025, sprt(), limited=(Limitation(),)), "failed on certificate C-2025"),
    ],
)
def test_no_earlier_curve_stands_in_for_the_certificate_in_force(newest, message):
    with pytest.raises(Refusal, match=message):
        outcome_of(reference(certificate(2024, sprt()), newest))


def test_each_probe_follows_its_own_newest_curve():
    history = certificate(2024, sprt(channel="A")), certificate(2025, sprt("25.4", channel="B"))
    facts = facts_of(reference(*history, channels=("A", "B")))
    facts = replace(facts, standards=(replace(facts.standards[0], channel="A"),))

    (curve,) = calculate(parse_toml(PROCEDURE), facts).curves

    assert float(curve.coefficients["R0"]) == pytest.approx(100.012029, abs=2e-6)


def test_a_curve_is_not_taken_for_a_table_of_no_corrections():
    table = certificate(2024, points=tuple(points_of((0, 0, 1), (200, 0, 1))))

    with pytest.raises(Refusal, match=r"gives a curve .* read in Ω"):
        correction_at(reference(table, certificate(2025, sprt())), 50, unit="degC", day=DAY)


def test_a_standard_is_judged_for_its_role_before_any_reading():
    facts = replace(facts_of(reference(certificate(2025, sprt(high=Decimal(160))))), readings=())

    (breach,) = unsuitable(parse_toml(PROCEDURE), facts, facts.standards[0])

    assert "200 °C is out of range" in breach.message


def test_an_adjusted_item_keeps_both_sets_of_coefficients():
    facts = facts_of(reference())
    left = [
        replace(each, set="as_left", value=str(Decimal(each.value) + (each.series == "R")))
        for each in facts.readings
    ]

    (curve,) = calculate(
        parse_toml(PROCEDURE), replace(facts, readings=(*facts.readings, *left))
    ).curves

    assert float(curve.coefficients["R0"] - curve.as_found["R0"]) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 2", "format = 1", "A fit needs “format = 2”"),
        ('"callendar_van_dusen"', '"polynomial"', "has a degree"),
        ('"callendar_van_dusen"', '"its90"', "has a sub-range"),
        ('y_unit = "ohm"', 'y_unit = "mV"', "such as Ω"),
        ('y = "mean(R)"', 'y = "mean(Q)"', "Unknown name"),
    ],
)
def test_a_faulty_fit_is_refused_with_the_procedure(old, new, message):
    with pytest.raises(Refusal, match=message):
        parse_toml(PROCEDURE.replace(old, new))


AT_FIXED_POINTS = """
format = 2
title = "Fixed points"
unit = "degC"
[[tests]]
name = "cells"
record = false
series = [{ name = "y", unit = "UNIT" }]
fit = { EQUATION, x = "point", y = "mean(y)", y_unit = "UNIT", step = 100 }
[tests.budget]
name = "error"
kind = "error"
model = "cell"
inputs = [{ name = "cell", standard = 0.001 }]
"""


@pytest.mark.parametrize(
    ("equation", "unit", "signals", "expected"),
    [
        # Worked back from the published coefficients, by W − Wr = a (W − 1) + b (W − 1)².
        (
            'kind = "its90", sub_range = "zinc"',
            "ohm",
            {"0.01": "25.319871", "231.928": "47.9224504", "419.527": "65.039218"},
            {"Rtp": 25.319871, "a": -1.2134e-4, "b": -9.9190e-6},
        ),
        # NIST's 0, 4096.230 and 20644.286 µV, and 2 µV + 0.01 µV/K.
        (
            'kind = "polynomial", degree = 1, thermocouple = "K"',
            "uV",
            {"0": "2", "100": "4099.230", "500": "20651.286"},
            {"c0": 2, "c1": 0.01},
        ),
    ],
)
def test_a_run_at_fixed_points_gives_their_curve(equation, unit, signals, expected):
    method = parse_toml(AT_FIXED_POINTS.replace("EQUATION", equation).replace("UNIT", unit))
    rows = tuple(TrialPoint("cells", t, {"y": signal}) for t, signal in signals.items())

    outcome = calculate(
        method, TrialSheet(item=Item(unit="degC"), rows=rows).facts(method, DAY, {}.get)
    )

    found = {name: float(value) for name, value in outcome.curves[0].coefficients.items()}
    assert outcome.curves[0].signal_at(float(rows[1].nominal)) == pytest.approx(
        float(rows[1].series["y"]), rel=1e-7
    )
    # The last digit of a resistance, 1 µΩ, moves b by half a per cent.
    assert found == pytest.approx(expected, rel=1e-2)


def test_a_later_curve_of_another_function_is_marked_as_silent():
    own = certificate(2025, replace(sprt(), function="Probe"))
    found = ErrorFound(certificate=certificate(2026, replace(sprt(), function="Bath")), finding=4)

    point = outcome_of(reference(own).knowing(found)).sets[0].tests[0].points[0]

    assert [(mark.finding, mark.why_unknown) for mark in point.not_recomputed] == [(4, "")]


def test_beyond_a_later_curve_the_error_is_unknown():
    found = ErrorFound(certificate=certificate(2026, replace(sprt(), high=Decimal(120))))
    with pytest.raises(Refusal, match="is not known at 150"):
        outcome_of(reference().knowing(found))
