from dataclasses import replace

import pytest

from budgets.methods import breaches
from budgets.methods.planning.breach import WORDING
from budgets.models import Deviation
from budgets.runs.submission_checks import covers
from tests.budgets.methods.builders import sample_of, with_item, with_series

METHOD, FACTS = sample_of("digital-thermometer")
WARM = "Room temperature: 26 °C; the procedure requires 19 °C to 25 °C."


def room(value):
    return replace(FACTS, conditions=FACTS.conditions | {"room": value})


def breach_in(facts):
    (breach,) = breaches(METHOD, facts)
    return breach


def reword(monkeypatch):
    for kind in WORDING:
        monkeypatch.setitem(WORDING, kind, "Something else.")


def test_rewording_voids_no_deviation(monkeypatch):
    breach = breach_in(room("26"))
    deviation = Deviation(breach=WARM, breach_key=breach.key, breach_values=breach.values)
    reword(monkeypatch)
    assert covers(deviation, breach_in(room("26")))
    assert not covers(deviation, breach_in(room("35")))


@pytest.mark.parametrize(
    ("stored", "facts", "worse"),
    [
        (WARM, room("26"), room("35")),
        (
            "Error of indication (50 °C): “Thermometer” has 3 readings; the procedure requires 4.",
            with_series(FACTS, "comparison", "50", ind="50.4 50.4 50.4"),
            with_series(FACTS, "comparison", "50", ind="50.4 50.4"),
        ),
        (
            "Error of indication: the procedure requires a point at 110 °C (within 5.5 °C).",
            with_item(FACTS, maximum="110"),
            with_item(FACTS, maximum="120"),
        ),
    ],
)
def test_a_message_stored_by_release_1_survives_rewording(monkeypatch, stored, facts, worse):
    reword(monkeypatch)
    assert covers(Deviation(breach=stored), breach_in(facts))
    assert not covers(Deviation(breach=stored), breach_in(worse))


def test_a_deviation_of_another_kind_covers_no_breach():
    assert not covers(Deviation(text="Stirred by hand."), breach_in(room("26")))
