"""Reading a budget document into a `Budget`, or refusing it with the place at fault."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from budgets.engine.correlations import CorrelatedGroup, read_correlations
from budgets.engine.fields import Fields, from_text
from budgets.engine.inputs import Input, read_input, read_k, read_unit
from budgets.engine.limits import MAX_INPUTS, MAX_MODEL_LENGTH, MAX_TRIALS, MIN_TRIALS
from budgets.engine.model import Model, build_model
from budgets.engine.rules import DEFAULT_PROBABILITY, RULE_TITLES, DecisionRule
from budgets.engine.tokens import canonical_name
from labcal.errors import Refusal
from labcal.rounding import Rounding, RoundingMode

FORMAT_VERSION = 1
_KEYS = (
    *("model", "inputs", "unit", "correlations", "coverage", "rounding", "monte_carlo"),
    *("cmc", "decision", "title", "format"),
)
_MODES: tuple[RoundingMode, ...] = ("nearest", "up")
_KEYWORD_KEYS = ("distribution", "spread", "method", "mode", "rule")
_TEXT_KEYS = ("model", "title", "unit", "name", "description", "group", "a", "b")


@dataclass(frozen=True, slots=True)
class Coverage:
    """A fixed `k`, or else a `probability` reached through Student's t or by simulation."""

    k: float | None = None
    probability: float | None = None
    truncate_dof: bool = True
    by_simulation: bool = False


@dataclass(frozen=True, slots=True)
class Simulation:
    trials: int = 1_000_000
    seed: int = 1


@dataclass(frozen=True, slots=True)
class Budget:
    title: str
    model: Model
    inputs: tuple[Input, ...]
    correlations: tuple[CorrelatedGroup, ...]
    coverage: Coverage
    rounding: Rounding
    simulation: Simulation | None
    cmc: float
    decision: DecisionRule | None


def parse_budget(document: object) -> Budget:
    fields = Fields(document, _KEYS, "In the budget")
    if fields.number("format", FORMAT_VERSION) != FORMAT_VERSION:
        raise fields.refusal(f"this version reads only 'format' {FORMAT_VERSION}", "format")
    text = fields.text("model", limit=MAX_MODEL_LENGTH)
    inputs = _inputs(fields)
    model = build_model(text, inputs, read_unit(fields))
    coverage = _coverage(fields)
    rounding = fields.table("rounding", ("digits", "mode"))
    cmc, relative = fields.size("cmc") if "cmc" in fields else (0.0, False)
    return Budget(
        title=fields.text("title", ""),
        model=model,
        inputs=inputs,
        correlations=read_correlations(fields, inputs),
        coverage=coverage,
        rounding=Rounding(
            rounding.whole("digits", 1, 6, 2), rounding.choice("mode", _MODES, "nearest")
        ),
        simulation=_simulation(fields)
        if "monte_carlo" in fields or coverage.by_simulation
        else None,
        cmc=cmc * abs(model.tape.slots[model.tape.output]) if relative else cmc,
        decision=_decision(fields) if "decision" in fields else None,
    )


def plain_document(document: Mapping[str, object]) -> dict[str, Any]:
    """A valid document with its keywords in small letters and its decimal text as numbers."""
    return {key: _plain(key, given) for key, given in document.items()}


def _plain(key: str, given: object) -> object:
    if isinstance(given, Mapping):
        return plain_document(given)
    if isinstance(given, list | tuple):
        return [_plain(key, each) for each in given]
    if key in _KEYWORD_KEYS and isinstance(given, str):
        return given.lower()
    return given if key in _TEXT_KEYS else from_text(given)


def _inputs(fields: Fields) -> tuple[Input, ...]:
    inputs: dict[str, Input] = {}
    for index, table in enumerate(fields.items("inputs", MAX_INPUTS)):
        quantity = read_input(table, index)
        if inputs.setdefault(canonical_name(quantity.name), quantity) is not quantity:
            problem = f"two inputs are named {quantity.name!r}"
            raise fields.refusal(problem, f"inputs.{index}.name")
    if not inputs:
        raise fields.refusal("'inputs' needs at least one input", "inputs")
    return tuple(inputs.values())


def _coverage(document: Fields) -> Coverage:
    fields = document.table("coverage", ("k", "probability", "truncate_dof", "method"))
    if "k" in fields or not fields.values:
        fields.forbid(("probability", "truncate_dof", "method"), "a fixed 'k'")
        return Coverage(k=read_k(fields, 2.0))
    probability = fields.number("probability")
    if not 1e-6 <= probability <= 1 - 1e-12:
        problem = f"'probability' must lie between 0 and 1, such as 0.95, not {probability:g}"
        raise fields.refusal(problem, "probability")
    by_simulation = (
        fields.choice("method", ("student_t", "monte_carlo"), "student_t") != "student_t"
    )
    return Coverage(None, probability, fields.flag("truncate_dof", True), by_simulation)


def _simulation(document: Fields) -> Simulation:
    fields, default = document.table("monte_carlo", ("trials", "seed")), Simulation()
    return Simulation(
        fields.whole("trials", MIN_TRIALS, MAX_TRIALS, default.trials),
        fields.whole("seed", 0, 2**64 - 1, default.seed),
    )


def _decision(document: Fields) -> DecisionRule:
    keys = ("rule", "lower", "upper", "r", "min_probability", "nominal")
    fields = document.table("decision", keys)
    name = fields.choice("rule", RULE_TITLES)
    lower, upper, nominal = map(fields.optional_number, ("lower", "upper", "nominal"))
    r, probability = fields.number("r", 1.0), fields.number("min_probability", DEFAULT_PROBABILITY)
    try:
        return DecisionRule(name, lower, upper, r, probability, nominal)
    except Refusal as refusal:
        problem = refusal.message[0].lower() + refusal.message[1:]
        raise fields.refusal(problem, refusal.field or "") from refusal
