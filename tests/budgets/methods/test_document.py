import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from budgets.methods import breaches, parse_mapping, parse_toml, to_mapping, to_toml
from budgets.methods.builtin import template, template_keys, template_text
from budgets.methods.format.differences import Difference, differences
from budgets.methods.samples import sample, sample_keys
from labcal.errors import Refusal
from tests.budgets.methods.builders import edited, named

TEXT = template_text("digital-thermometer")


@pytest.mark.parametrize("key", template_keys())
def test_a_template_survives_toml_and_json_and_has_a_sample(key):
    method = template(key)
    assert parse_toml(to_toml(method)) == method == parse_mapping(to_mapping(method))
    assert method.schedules
    assert sample(key).template == key


@pytest.mark.parametrize("key", sample_keys())
def test_a_sample_follows_its_procedure(key):
    assert breaches(sample(key).method, sample(key).facts) == []


def test_numbers_keep_their_digits():
    method = parse_toml(TEXT.replace("U_below = 0.5", "U_below = 0.50"))
    assert "U_below = 0.50\n" in to_toml(method)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 3", "begin with “format = 1”"),
        ('kind = "error"', "kind = error", r"not valid TOML.*line \d+"),
        ("min_ratio = 3", "max_u = 0.07", "roles “reference” › max_u: Unknown key"),
        ("min_ratio = 3", "max_U = nan", "max_U: NaN is not a usable number"),
        ('unit = "s"', 'unit = "secnds"', "roles “stopwatch” › unit: Unknown unit"),
        ('"mean(ind)"', '"mean(indd)"', "“indication” › formula: .*“indd”: did you mean ind?"),
        ('"mean(ind)"', '"average(ind)"', "Unknown function “average”"),
        ('"mean(ind)"', '"sqrt(ind, 2)"', "sqrt does not take 2 arguments"),
        ('"mean(ind)"', '"mean(ind"', r"formula: Expected .*position 9"),
        ('at = "mean(ref)"', 'at = "t_reference"', "in a circle"),
        ('"item.tolerance"', '"3 * U"', "the budget needs the budget"),
        ('value = "item.max"', 'value = "mean(ind)"', "points 3 › value: Unknown name “ind”"),
        (" + d_stability)", ")", "“d_stability” is not in the model"),
        ("t_item + d_res", "t_itm + d_res", "Unknown budget row “t_itm”"),
        ('"bath.stability"', '"bath.stabilty"', "inputs “d_stability” › source: Unknown source"),
        ('name = "ind"', 'name = "room"', "“room” is already in use"),
        ('readings = "ind"', 'readings = "ind"\nstandard = 1', "only one of readings and standard"),
        ('resolution = "item.resolution"', "half_width = 1", "half_width needs a rectangular"),
        ('rule = "three_zone"', 'rule = "three_zone"\nr = 2', "no guard band"),
        ('"abs(t_reference - point) <= 2 * unit.step"', '"t_reference"', "one comparison"),
        ('"ind", "ref"]', '"ind", "reff"]', "order: Unknown series “reff”"),
        ('entered_in = "degC"', 'entered_in = "ohm"', "entered_in: This cannot be converted"),
        ('"item.tolerance"', '"limit.tolerance"', "the budget needs the budget"),
        ("least = 4", "least = -1", "least: It should be greater than or equal to 0"),
        ('title = "', 'title = "\\u0000', "control character"),
    ],
)
def test_a_fault_is_refused_with_its_place(old, new, message):
    assert old in TEXT
    with pytest.raises(Refusal, match=message):
        parse_toml(TEXT.replace(old, new, 1))


ANYTHING = st.recursive(
    st.one_of(st.booleans(), st.integers(), st.floats(), st.text("ab1 .(<-", max_size=6)),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("name"), inner),
    max_leaves=3,
)


@settings(max_examples=80, derandomize=True, deadline=None)
@given(st.data())
def test_any_value_anywhere_gives_a_procedure_or_a_refusal(data):
    document = holder = to_mapping(template("timer"))
    while True:
        key = data.draw(
            st.sampled_from(list(holder if isinstance(holder, dict) else range(len(holder))))
        )
        if not isinstance(holder[key], dict | list) or data.draw(st.integers(0, 4)) == 0:
            break
        holder = holder[key]
    holder[key] = data.draw(ANYTHING)
    try:
        method = parse_mapping(document)
    except Refusal as refusal:
        assert refusal.field  # noqa: PT017 (either answer is right)
    else:
        assert parse_toml(to_toml(method)) == method


def test_differences_name_the_place_and_both_values():
    def change(document):
        test = document["tests"][0]
        test["rule"] = "guard_band"
        test["points"].insert(1, {"value": 37})
        test["budget"]["cmc"] = [{"U": "0.05"}]
        named(document["roles"], "room_gauge")["U_below"] = "0.2"
        del document["inspection"][1]

    old = template("digital-thermometer")
    test = "Tests › Error of indication"
    assert differences(old, old) == []
    assert differences(old, edited(old, change)) == [
        Difference(
            "Inspection › The battery is charged",
            "Name: battery; Label: The battery is charged",
            "",
        ),
        Difference("Standards and auxiliary equipment › Room thermometer › U below", "0.5", "0.2"),
        Difference(f"{test} › Decision rule", "Pass, fail or undecided", "Guard band"),
        Difference(f"{test} › Points › Row 2", "", "Nominal value: 37"),
        Difference(
            f"{test} › Budget › Calibration and measurement capability › Row 1",
            "",
            "Smallest U: 0.05",
        ),
    ]
