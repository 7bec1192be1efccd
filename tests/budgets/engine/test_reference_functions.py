import math

import numpy as np
import pytest
import thermocouple_its90

from budgets.engine import evaluate
from budgets.engine.functions import FUNCTIONS
from budgets.engine.risk_document import assess_risk
from labcal.errors import Refusal
from labcal.thermometry.its90 import REFERENCE_RATIO
from labcal.thermometry.thermocouples import THERMOCOUPLES


def stated(name, value, u, **more):
    return {"name": name, "value": value, "distribution": "normal", "standard": u, **more}


@pytest.mark.parametrize("letter", "BEJKNRST")
def test_a_thermocouple_agrees_with_the_scalar_library_over_its_range(letter):
    peer = thermocouple_its90.get(letter)
    temperatures = np.linspace(*peer.range, 200)

    expected = [peer.emf(t) for t in temperatures]
    assert THERMOCOUPLES[letter](temperatures) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("reference", [REFERENCE_RATIO, *THERMOCOUPLES.values()])
def test_an_inverse_is_exact_over_its_range(reference):
    temperatures = np.linspace(reference.rises_from, reference.high, 1001)

    assert reference.temperature(reference(temperatures)) == pytest.approx(temperatures, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "argument"),
    [
        ("its90_wr", 962),
        ("its90_temperature", 4.2865),
        ("type_k_emf", 1372.1),
        ("type_k_temperature", 4096),
        ("type_b_temperature", 0.001),
        ("vapour_pressure_water", 293.15),
        ("vapour_pressure_ice", 0.5),
    ],
)
def test_an_argument_outside_the_range_is_refused(name, argument):
    with pytest.raises(Refusal, match=f"{name} needs the .* between"):
        FUNCTIONS[name](argument)


def test_a_cold_junction_is_compensated_in_any_units_and_simulated():
    inputs = [stated("E", 4096, 2, unit="uV"), stated("junction", 298.15, 0.1, unit="K")]
    model = "type_k_temperature(E + type_k_emf(junction))"

    result = evaluate({"model": model, "inputs": inputs, "monte_carlo": {"trials": 20_000}})

    assert result.value == pytest.approx(124.310, abs=5e-4)
    assert result.monte_carlo.u == pytest.approx(result.u, rel=0.03)


def test_trials_far_outside_the_range_are_refused():
    document = {"model": "type_t_emf(t)", "inputs": [stated("t", 399, 5)]}

    with pytest.raises(Refusal, match="outside its domain"):
        evaluate(document | {"monte_carlo": {"trials": 1000}})


def test_an_input_may_have_the_name_of_a_function():
    inputs = [stated("type_k_emf", 100, 1)]

    result = evaluate({"model": "type_k_emf + type_k_emf(type_k_emf)", "inputs": inputs})

    assert result.value == pytest.approx(104.096, abs=5e-4)


@pytest.mark.parametrize("value", [-3, 0.5, 3])
def test_a_risk_with_one_degree_of_freedom_follows_cauchy(value):
    risk = assess_risk({"lower": -1, "upper": 1, "u": 1, "dof": 1, "value": value}).specific

    inside = (math.atan(1 - value) + math.atan(1 + value)) / math.pi
    assert (risk.p_conform, risk.p_nonconform) == pytest.approx((inside, 1 - inside))


def test_degrees_of_freedom_are_not_ignored_for_a_process():
    with pytest.raises(Refusal, match="leave out 'dof'"):
        assess_risk({"upper": 1, "u": 1, "dof": 4, "process": {"mean": 0, "sd": 1}})
