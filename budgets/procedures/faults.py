"""The results that a known fault of their procedure bears on."""

from collections.abc import Iterator

from budgets.methods.builtin.faults import KnownFault
from budgets.models import Procedure, Result, Run


def faults_of(result: Result) -> list[KnownFault]:
    return [each for each in result.run.procedure.known_faults if each.affects(result.facts)]


def affected_runs(procedure: Procedure, fault: KnownFault) -> Iterator[Run]:
    """The runs of this version whose current or certified result shows the fault, oldest first."""
    runs = Run.objects.filter(sitting__procedure=procedure).order_by("pk")
    for run in runs.select_related("equipment", "sitting", "result", "issued_result").iterator():
        if any(each and fault.affects(each.facts) for each in (run.result, run.issued_result)):
            yield run
