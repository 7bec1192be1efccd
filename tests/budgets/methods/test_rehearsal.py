import pytest

from budgets.methods import calculate, parse_mapping, parse_toml
from budgets.methods.builtin import template, template_keys
from budgets.methods.planning.generated_run import generated_run
from budgets.methods.planning.rehearsal import rehearse
from equipment.analysis.range_tables import read_ranges
from labcal.errors import Refusal
from tests.budgets.methods.one_point import ROWS, point_in, procedure
from tests.support import curves
from tests.support.instruments import METER_TABLE

AC_ROW = {
    "function": "AC voltage",
    "range": "6 V",
    "nominal": 5,
    "unit": "V",
    "conditions": "1 kHz",
}


def chain(length):
    links = [{"name": f"f{n}", "formula": f"f{n - 1} + 1"} for n in range(1, length)]
    return [{"name": "f0", "formula": "mean(shown)"}, *links]


def reported(formula, name="f", **more):
    return {"name": name, "formula": formula, "report": True, **more}


def with_rows(method, *rows):
    return parse_mapping(method.model_dump(exclude_defaults=True) | {"datasheet": rows})


def filled(key):
    method = template(key)
    return with_rows(method, AC_ROW) if method.takes_datasheet else method


@pytest.mark.parametrize("key", template_keys())
def test_every_template_passes(key):
    assert rehearse(filled(key)) is None


@pytest.mark.parametrize("key", template_keys())
def test_the_generated_run_reaches_the_end_of_a_template(key):
    method = filled(key)
    (as_found,) = calculate(method, generated_run(method)).sets
    measured = [test.name for test in as_found.tests if not test.is_of_curve]
    assert measured == [test.name for test in method.tests]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"figures": chain(98)}, "figures “f97”: It ends a chain of 98 figures"),
        ({"figures": [reported("shown - point")]}, "“f” › formula: “shown - point” gives a series"),
        ({"figures": [reported("shown", when="point > 1000")]}, "gives a series"),
        ({"figures": [reported("mean(shown)", when="shown > 0")]}, "“f” › when: .* a series"),
        ({"figures": [reported("U", per="test")]}, "“U” gives a series"),
        ({"figures": [reported("point / (point - point)"), reported("shown", "g")]}, "“g”"),
        ({"figures": [reported("at_largest(point, shown)")]}, "takes two series"),
        ({"checks": [{"name": "c", "require": "shown < 11"}]}, "“c” › require: .* a series"),
        ({"limits": [{"tolerance": "shown / 100"}]}, "tolerance: .* a series"),
        ({"limits": [{"lower": 1, "upper": -1}]}, "lower: .* must be below the upper"),
        ({"budget": {"coverage": [{"probability": 95}]}}, "is a fraction from 0.5"),
        ({"budget": {"inputs": [{"name": "x", "readings": "mean(shown)"}, ROWS[1]]}}, "one number"),
        ({"budget": {"cmc": [{"U": "1 / 0"}]}}, "divides by zero"),
    ],
)
def test_a_fault_that_no_readings_could_mend_is_named(keys, message):
    with pytest.raises(Refusal, match=message):
        rehearse(procedure(1, **keys))


@pytest.mark.parametrize(
    "figures",
    [
        [reported("1 / (count(shown) - 2)", unit="1")],
        [reported("sqrt(11 - point)")],
        [{"name": "working", "formula": "shown - point"}, reported("mean(working)")],
        [
            {"name": "w", "when": "point > 15", "formula": "shown"},
            {"name": "w", "formula": "point"},
            reported("mean(w)", when="point > 15"),
            reported("w"),
        ],
        chain(50),
    ],
)
def test_what_fails_only_on_the_generated_numbers_passes(figures):
    method = procedure(1, figures=figures)
    rehearse(method)
    assert point_in(method).result.answer.value == pytest.approx(0.01)


def test_a_standard_that_is_read_through_its_curve_is_generated():
    method = parse_toml(curves.PROCEDURE)
    rehearse(method)
    (used,) = generated_run(method).standards
    assert used.standard.certificates[0].curves[0].signal_unit == "ohm"


def test_a_short_chain_of_deep_formulas_is_refused():
    nested = [row | {"formula": "abs(" * 12 + row["formula"] + ")" * 12} for row in chain(45)]
    with pytest.raises(Refusal, match="too long a chain"):
        rehearse(procedure(1, figures=nested))


def test_the_tests_together_have_no_more_points_than_a_run_holds():
    test = {"series": [{"name": "shown"}], "points": [{"value": n} for n in range(251)]}
    tests = [test | {"name": name} for name in ("up", "down")]
    with pytest.raises(Refusal, match="502 points together"):
        rehearse(parse_mapping({"format": 2, "title": "Long", "unit": "mm", "tests": tests}))


def test_the_models_ranges_must_cover_the_datasheet():
    method = procedure(2, datasheet=True, top={"datasheet": [AC_ROW, AC_ROW | {"nominal": 7}]})
    with pytest.raises(Refusal, match="datasheet 2: No range covers 7 V"):
        rehearse(method, read_ranges(METER_TABLE))
