"""Faults that earlier versions of the templates had, and that a lab's copies therefore keep.

A fault is known by what the procedure says, not by its name or origin. So it is found in a renamed
or imported copy too, and no longer once a lab has mended it.
"""

from collections.abc import Callable
from dataclasses import dataclass

from budgets.methods.facts import Facts
from budgets.methods.format.formulas import parsed
from budgets.methods.format.schema import Method, Test


@dataclass(frozen=True, kw_only=True)
class KnownFault:
    """`template` is where the mended version of the test named `test` can be had."""

    key: str
    template: str
    test: str
    effect: str
    is_in: Callable[[Test], bool]
    shows_in: Callable[[Facts, str], bool]

    @property
    def message(self) -> str:
        return f"{self.effect} The present template “{self.template}” has this mended."

    def affects(self, facts: Facts) -> bool:
        return self.shows_in(facts, self.test)


def faults_in(method: Method) -> list[KnownFault]:
    tests = {test.name: test for test in method.tests}
    return [fault for fault in FAULTS if fault.test in tests and fault.is_in(tests[fault.test])]


def _judges_steps_singly(test: Test) -> bool:
    """Without the first step, which the test of accuracy holds, there is no sum to judge."""
    if not test.budget or not {"z1", "m1", "m2", "z2"} <= {each.name for each in test.series}:
        return False
    formulas = [figure.formula for figure in test.figures]
    formulas += [check.require for check in test.checks]
    formulas += [row.value for row in test.budget.inputs if row.value]
    return not any(name.startswith("accuracy.") for f in formulas for name in parsed(f).names)


def _leaves_the_mean_unexplained(test: Test) -> bool:
    return not test.note and {"coldest", "warmest"} <= {check.name for check in test.checks}


def _was_made(facts: Facts, test: str) -> bool:
    return bool(facts.points_of(test))


def _was_read_repeatedly(facts: Facts, test: str) -> bool:
    cells = [(row.set, row.point) for row in facts.readings if row.test == test]
    return len(set(cells)) < len(cells)


FAULTS = (
    KnownFault(
        key="steps_on_tare",
        template="balance",
        test="on_tare",
        effect=(
            "On tare, each step is judged by itself and their sum is not. A balance that is out "
            "of tolerance over its range can pass, and its limit of performance can be too small."
        ),
        is_in=_judges_steps_singly,
        shows_in=_was_made,
    ),
    *(
        KnownFault(
            key=f"unexplained_mean_{test}",
            template=f"enclosure-{test}",
            test=test,
            effect=(
                "Of several readings, the certificate prints the mean without saying so, and a U "
                "that leaves out how the temperature swings. The verdict is not affected."
            ),
            is_in=_leaves_the_mean_unexplained,
            shows_in=_was_read_repeatedly,
        )
        for test in ("survey", "centre")
    ),
)
