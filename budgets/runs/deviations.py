"""Recording and withdrawing the deviations of a run."""

from collections.abc import Sequence

from budgets.models import Deviation, Run
from budgets.runs.guards import work_on
from budgets.runs.inputs import Inputs
from budgets.runs.submission_checks import check_submission
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.models import User
from labcal.roles import Permission
from labcal.service import service


@service(Permission.CALIBRATE)
def record_deviation(
    actor: User, run: Run, text: str, breaches: Sequence[str] = ()
) -> list[Deviation]:
    """Justify the breaches with these keys; without any, describe some other deviation."""
    work_on(actor, run)
    if not (text := " ".join(text.split())):
        raise Refusal("Say what was done differently, and why the results hold.", field="text")
    found = {breach.key: breach for breach in check_submission(Inputs(run)).breaches}
    for key in breaches:
        if key not in found:
            raise Conflict("The run has no such breach, or no longer.", field="breaches")
        if not found[key].waivable:
            raise Refusal(f"{found[key].message} No deviation can cover that.", field="breaches")
    covered = [
        Deviation(breach=each.message, breach_key=each.key, breach_values=each.values)
        for each in (found[key] for key in dict.fromkeys(breaches))
    ]
    deviations = covered or [Deviation()]
    for deviation in deviations:
        deviation.run, deviation.text, deviation.recorded_by = run, text, actor
    return [trail.create(actor, "deviation.recorded", deviation) for deviation in deviations]


@service(Permission.CALIBRATE)
def withdraw_deviation(actor: User, deviation: Deviation) -> None:
    work_on(actor, deviation.run)
    if Deviation.objects.filter(pk=deviation.pk).exists():
        trail.remove(actor, "deviation.withdrawn", deviation)
