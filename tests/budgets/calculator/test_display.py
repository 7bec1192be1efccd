import base64
import re
from xml.etree import ElementTree

import pytest
from django.template import Context, Template

from budgets.engine import evaluate
from tests.budgets.engine.builders import bounded, budget, normal, thermometer

FEW_TRIALS = {"trials": 10_000}


def shown(document):
    template = Template("{% load budget %}{% budget_display document answer %}")
    answer = evaluate(document)
    return template.render(Context(locals()))


def chart_texts(html):
    addresses = re.findall(r"base64,([^\"]+)", html)
    return [list(ElementTree.fromstring(base64.b64decode(a)).itertext()) for a in addresses]


def test_a_stored_answer_is_shown_as_the_classic_table():
    html = shown(thermometer())

    row = re.search(r"d_res</th>(.*?)</tr>", html, re.S)[1]
    cells = [cell.strip() for cell in re.findall(r">([^<]*)</td>", row)]
    assert cells == ["0", "rectangular", "0.1", "√12", "0.0289", "1", "0.0289", "∞", "41.5 %"]
    assert "0.148 ± 0.090" in html
    assert "Three-zone rule" in html


def test_a_simulation_joins_the_charts():
    simulated = thermometer() | {"monte_carlo": FEW_TRIALS}

    shares, histogram, limits, causes = chart_texts(shown(simulated))

    assert shares[shares.index("d_cal") + 1] == "17.0 %"
    assert {"GUM curve", "Monte Carlo 95 %"} <= set(histogram)
    assert {"−1", "1", "Acceptance limit"} <= set(limits)
    assert {"Bath", "Bath uniformity 41 %", "Item"} <= set(causes)


def test_users_text_stays_text():
    html = shown(budget("x", normal("x", 1, 1, description="<b>&", group="</text><i>")))

    assert "<b>" not in html
    assert "</text><i>" in chart_texts(html)[-1]


@pytest.mark.parametrize(
    ("document", "charts"),
    [
        (budget("x", {"name": "x", "value": 0}), 1),
        (budget("x^2", normal("x", 0, 1)), 3),
        (budget("x", normal("x", 1e7, 1e-12)), 3),
        (budget("x", normal("x", 0, 1e-200)), 3),
        (budget("x", normal("x", 1, 1, dof=0.5)), 4),
        (
            budget(
                "+".join(f"x{n}" for n in range(40)),
                *(bounded(f"x{n}", 1, group=f"G{n}") for n in range(40)),
            ),
            4,
        ),
    ],
)
def test_degenerate_budgets_get_the_charts_that_can_be_drawn(document, charts):
    extras = {"monte_carlo": FEW_TRIALS, "decision": {"rule": "guard_band", "upper": 1}}

    assert len(chart_texts(shown(document | extras))) == charts
