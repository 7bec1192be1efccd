"""A procedure that serves any type of thermocouple, which each run chooses.

`thermocouple_emf(t)` becomes `type_k_emf(t)` before anything is checked or calculated, so the
budget that a certificate embeds names the type.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from budgets.methods.format.choices import name_of
from budgets.methods.format.fields import CODE, texts_of
from budgets.methods.format.locations import Path, Problem, parts_of, rewritten
from budgets.methods.format.schema import Method
from labcal.thermometry.thermocouples import THERMOCOUPLES

_CALL = re.compile(r"(?<![\w.])thermocouple_(?=(?:emf|temperature)\s*\()")


def types_of(method: Method) -> tuple[str, ...]:
    """The letters on offer; none if the procedure leaves no type open."""
    named = (each for each in method.parameters if each.name == method.thermocouple_type)
    return next((each.words for each in named), ())


def type_problems(method: Method) -> Iterator[Problem]:
    letters = types_of(method)
    if method.thermocouple_type and not (letters and set(letters) <= set(THERMOCOUPLES)):
        why = f"Name a parameter whose choices are among {', '.join(THERMOCOUPLES)}."
        yield ("thermocouple_type",), why
    if method.thermocouple_type and method.format == 1:
        yield ("thermocouple_type",), "A choice of thermocouples needs “format = 2”."
    for index, test in enumerate(method.tests):
        if test.fit and test.fit.thermocouple == "chosen" and not method.thermocouple_type:
            why = "Name the parameter that chooses it, as “thermocouple_type”."
            yield ("tests", index, "fit", "thermocouple"), why


def of_any_type(method: Method) -> Method:
    """For checks of names and units, in which all types are alike."""
    return of_type(method, "K") if method.thermocouple_type else method


@lru_cache(maxsize=64)
def of_type(method: Method, letter: str) -> Method:
    texts = {path: _CALL.sub(f"type_{letter.lower()}_", text) for path, text in _calls(method)}
    for index, test in enumerate(method.tests):
        if test.fit and test.fit.thermocouple == "chosen":
            texts["tests", index, "fit", "thermocouple"] = letter
    return rewritten(method, texts)


def awaiting_type(converted: Method, method: Method) -> Method:
    """Each formula that needs the type asks for the choice instead, and so has no value yet."""
    choice = f"{method.thermocouple_type}.{name_of(types_of(method)[0])}"
    paths = (path for path, _ in _calls(method) if path[-1] != "model")
    return rewritten(converted, dict.fromkeys(paths, f"{choice} > 0"))


def _calls(method: Method) -> Iterator[tuple[Path, str]]:
    for path, part, _ in parts_of(method):
        for key, text, syntax in texts_of(part):
            if syntax in CODE and _CALL.search(text):
                yield (*path, key), text
