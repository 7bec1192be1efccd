"""The choices of a series or a parameter: words, written with semicolons between them."""

import re

from labcal.errors import Refusal

LONGEST_CHOICE = 60


def choices_in(text: str) -> tuple[str, ...]:
    return tuple(" ".join(part.split()) for part in text.split(";") if part.strip())


def chosen(typed: str, choices: tuple[str, ...], field: str | None = None) -> str:
    """The choice as the procedure spells it.

    >>> chosen("does  not enter", ("Enters", "Does not enter"))
    'Does not enter'
    """
    wanted = " ".join(typed.split()).casefold()
    for choice in choices:
        if choice.casefold() == wanted:
            return choice
    raise Refusal(f"“{typed}” is not one of the choices: {'; '.join(choices)}.", field=field)


def name_of(choice: str) -> str:
    """What formulas call it.

    >>> name_of("Gauge, not zeroed")
    'gauge_not_zeroed'
    """
    return "_".join(re.findall(r"[^\W_]+", choice.casefold()))


def check_choices(choices: tuple[str, ...], passing: tuple[str, ...]) -> None:
    if passing and not choices:
        raise ValueError("give the choices of which these pass")
    if len(choices) == 1:
        raise ValueError("give at least two choices, with semicolons between them")
    if len({choice.casefold() for choice in choices}) < len(choices):
        raise ValueError("a choice is there twice")
    if any(len(choice) > LONGEST_CHOICE for choice in choices):
        raise ValueError(f"a choice has at most {LONGEST_CHOICE} characters")
    if unknown := [each for each in passing if each not in choices]:
        raise ValueError(f"“{unknown[0]}” is not one of the choices")
    if passing and set(passing) == set(choices):
        raise ValueError("every choice passes, so the test could not fail")
