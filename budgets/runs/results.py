"""Calculating a submitted run, and keeping the result with all that went into it."""

from collections.abc import Iterator

from budgets.engine import ENGINE_VERSION
from budgets.methods import calculate
from budgets.models import Result, ResultBasis, Run
from budgets.models.result import FACTS, OUTCOME
from budgets.runs.guards import require_state
from budgets.runs.inputs import Inputs
from budgets.runs.staleness import changed_since, why_stale
from budgets.runs.submission_checks import check_submission
from labcal.audit import trail
from labcal.errors import Conflict
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require, writing


def compute_result(actor: User, run: Run) -> Result:
    """The run's result, with a Monte Carlo check of every budget. A current one is given again.

    Call it outside a transaction: the simulations would hold up every other writer.
    """
    require(actor, Permission.CALIBRATE)
    head = trail.head()
    if current := _current_result(run):
        return current
    inputs = Inputs(run)
    result = _calculated(inputs)
    with writing():
        if current := _current_result(run):
            return current
        if changes := changed_since(head, result.input_hashes, run):
            raise Conflict(" ".join([*changes, "That was during the calculation: try again."]))
        trail.create(actor, "result.computed", result)
        trail.create_many(actor, "result.based", list(_bases(result, inputs)))
        trail.change(actor, "run.computed", run, {"result": result})
    return result


def _current_result(run: Run) -> Result | None:
    require_state(run, Run.State.SUBMITTED)
    return run.result if run.result and not why_stale(run.result) else None


def _calculated(inputs: Inputs) -> Result:
    check = check_submission(inputs, rehearse=False)
    check.refuse_if_any()
    outcome = calculate(inputs.method, inputs.facts, simulate=True)
    return Result(
        run=inputs.run,
        engine_version=ENGINE_VERSION,
        verdict=outcome.verdict or "",
        stored_facts=FACTS.dump_python(inputs.facts, mode="json"),
        stored_outcome=OUTCOME.dump_python(outcome, mode="json"),
        agreement=inputs.agreement_sentence,
        deviations=list(dict.fromkeys(deviation.sentence for deviation in check.deviations)),
        input_hashes=inputs.hashes,
    )


def _bases(result: Result, inputs: Inputs) -> Iterator[ResultBasis]:
    for role, pk in dict.fromkeys((use.role, use.equipment_id) for use in inputs.uses):
        records = inputs.standings[pk].records
        for record in records:
            yield ResultBasis(
                result=result, role=role, equipment_id=record.equipment_id, record=record
            )
        if not records:
            yield ResultBasis(result=result, role=role, equipment_id=pk)
