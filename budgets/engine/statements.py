"""The sentence on a certificate that names the decision rule, the limits and the risk."""

import math

from budgets.engine.rules import DecisionRule, RuleName
from labcal.rounding import plain, round_significant, round_to_place, to_digits
from labcal.sentences import Quantity, Sentence, compose, worded

Limits = tuple[float | None, float | None]


def describe_rule(rule: RuleName, r: float = 1.0, min_probability: float = 0.95) -> Sentence:
    """The rule in words, without limits: true of every point that is judged by it."""
    factor = () if r == 1 else (Quantity(as_typed(r)), " ")
    template = {
        "simple": (
            "Simple acceptance (ILAC G8): a result passes if it lies within the tolerance; "
            "no allowance is made for uncertainty."
        ),
        "guard_band": (
            "Guarded acceptance (ILAC G8): a result passes if it lies within the tolerance "
            "reduced by a guard band {w} = {factor}{U}, and fails otherwise."
        ),
        "four_state": (
            "Non-binary statement with a guard band {w} = {factor}{U} (ILAC G8): pass within the "
            "tolerance reduced by {w}, conditional pass up to the tolerance limit, conditional "
            "fail up to {w} beyond it, and fail further out."
        ),
        "three_zone": (
            "Three-zone rule: a result passes if the whole interval of its expanded uncertainty "
            "lies inside the tolerance, fails if it lies wholly outside, and is otherwise "
            "undecided."
        ),
        "probability": (
            "Probability rule (EUROLAB 1/2017): a result passes if its probability of conformity "
            "is at least {least} on a normal distribution, and fails "
            "otherwise."
        ),
        "method6": (
            "Managed guard band (ANSI/NCSL Z540.3, method 6): a result passes if it lies within "
            "the tolerance reduced by a guard band that keeps the global risk of false acceptance "
            "below {most}, and fails otherwise."
        ),
    }[rule]
    least = Quantity(as_typed(100 * min_probability), "%")
    return compose(template, factor=factor, least=least, most=Quantity("2", "%"))


def statement(
    rule: DecisionRule, acceptance: Limits, risk: float | None, tur: float | None, unit: str
) -> str:
    """`risk` is the probability of nonconformity of a result right on an acceptance limit."""
    tolerance = (rule.lower, rule.upper)
    limits = f"The tolerance is {_range([_optional(limit) for limit in tolerance], unit)}"
    if acceptance == (None, None):
        limits += "; the uncertainty is too large for any result to pass"
    elif acceptance != tolerance:
        limits += f" and the acceptance interval {_range(_rounded(acceptance, tolerance), unit)}"
    if rule.rule == "method6" and tur is not None:
        limits += f" (TUR {round_significant(tur, 2)})"
    sentences = [worded(describe_rule(rule.rule, rule.r, rule.min_probability)), f"{limits}."]
    if risk is not None:
        sentences.append(worded(describe_risk(risk)))
    elif rule.rule == "simple":
        sentences.append(worded(describe_risk(0.5)))
    return " ".join(sentences)


def as_typed(number: float) -> str:
    """A number as it was typed: no exponent, trailing zeros or binary noise."""
    return plain(number, 14)


def _optional(limit: float | None) -> str | None:
    return None if limit is None else as_typed(limit)


def _rounded(acceptance: Limits, tolerance: Limits) -> list[str | None]:
    """Acceptance limits to the second digit of the guard band."""
    band = max(
        abs(limit - outer)
        for limit, outer in zip(acceptance, tolerance, strict=True)
        if limit is not None and outer is not None
    )
    place = math.floor(math.log10(band) + 1e-9) - 1
    return [None if limit is None else round_to_place(limit, place) for limit in acceptance]


def _range(limits: list[str | None], unit: str) -> str:
    lower, upper = (limit and f"{limit} {unit}".strip() for limit in limits)
    if lower is None:
        return f"at most {upper}"
    return f"at least {lower}" if upper is None else f"{lower} to {upper}"


def describe_risk(risk: float) -> Sentence:
    return (
        "The risk that a passed result does not conform is ",
        *risk_percent(risk, "up to "),
        ".",
    )


def risk_percent(risk: float, lead: str = "") -> Sentence:
    """Rounded up. A risk too small to mean anything is given as a bound."""
    if risk < 1e-6:
        return ("below ", Quantity("0.0001", "%"))
    # The far limit adds a trace to the 50 % on the near one, which must not round up to 51 %.
    return (lead, Quantity(plain(to_digits(to_digits(100 * risk, 3), 2, "up")), "%"))
