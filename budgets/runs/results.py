"""Calculating a submitted run, keeping the result, and telling whether it still follows."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from budgets.engine import ENGINE_VERSION
from budgets.methods import Method, calculate, unit_faults
from budgets.methods.calculation.certificates_used import certificates_used
from budgets.methods.calculation.verdicts import PASSES
from budgets.models import Result, ResultBasis, Run
from budgets.models.result import FACTS, OUTCOME
from budgets.runs.guards import require_state
from budgets.runs.inputs import Inputs
from budgets.runs.submission_checks import check_submission
from labcal.audit import trail
from labcal.audit.heads import Head
from labcal.errors import Conflict, Refusal
from labcal.models import User
from labcal.service import writing


def compute_result(actor: User, run: Run) -> Result:
    """The run's result, with a Monte Carlo check of every budget. A current one is given again.

    Call it outside a transaction: the simulations would hold up every other writer.
    It takes no permission: whoever asked for the draft had it then, and may since have left.
    """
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
    has_choice = any(standing.terms for standing in inputs.standings.values())
    used = certificates_used(inputs.method, inputs.facts) if has_choice else {}
    for role, pk in dict.fromkeys((use.role, use.equipment_id) for use in inputs.uses):
        standing = inputs.standings[pk]
        records = standing.records
        if standing.terms:
            records = tuple(r for r in records if r.pk in used[role]) or records
        for record in records:
            yield ResultBasis(
                result=result, role=role, equipment_id=record.equipment_id, record=record
            )
        if not records:
            yield ResultBasis(result=result, role=role, equipment_id=pk)


_CHANGED = {
    "procedure": "The procedure has been withdrawn.",
    "item": "The item's entry in the register has changed.",
    "setup": "The set-up of the run has changed.",
    "conditions": "The day, place or conditions of the sitting have changed.",
    "standards": "The standards, or what is known of them, have changed.",
    "readings": "A reading was added, changed or excluded.",
    "shared_readings": "A reading that the sitting shares was added, changed or excluded.",
    "deviations": "The deviations have changed.",
    "agreement": "The limits or the rule agreed with the customer have changed.",
    "history": "The item's earlier calibrations or checks have changed.",
    "accredited_scope": "The scope of accreditation has changed.",
}


def why_stale(result: Result) -> list[str]:
    """Sentences on what has changed since it was calculated; none if it is current."""
    run = Run.objects.select_related("equipment", "sitting__procedure").get(pk=result.run_id)
    inputs = Inputs(run)
    try:
        if _is_unmoved_by_findings(result, inputs):
            inputs.setup = inputs.before_findings
        reasons = changed_inputs(result.input_hashes, inputs) or _changed_drift(result, inputs)
        reasons += _mixed_units(result, inputs.method)
        reasons += unjudged_pass(result, inputs.method)
    except Refusal as refusal:
        return [refusal.message]
    reasons += [standing.problem for standing in inputs.standings.values() if standing.problem]
    for basis in result.bases.select_related("record", "equipment"):
        if (record := basis.record) and record.status != record.Status.ACCEPTED:
            tag = basis.equipment.asset_tag
            reasons.append(f"Certificate {record} of {tag} was {record.status}.")
    if run.result_id != result.pk:
        reasons.append("The run has been back to the bench or calculated again.")
    return list(dict.fromkeys(reasons))


def _mixed_units(result: Result, method: Method) -> list[str]:
    """Release 1 converted nothing in a procedure."""
    if result.outcome.marked_statements is not None:
        return []
    return [
        f"It was calculated with mixed units, in {fault.place}: {fault.message}"
        for fault in unit_faults(method, result.facts.item.unit)
    ]


def unjudged_pass(result: Result, method: Method) -> list[str]:
    """Release 1 passed an item on its other checks, though a result had no limit."""
    outcome = result.outcome
    if outcome.marked_statements is not None or outcome.verdict not in PASSES:
        return []
    points = (point for each in outcome.sets for test in each.tests for point in test.points)
    if all(point.result.verdict for point in points if point.result):
        return []
    titles = "; ".join(calculate(method, result.facts).not_judged)
    return [f"It states a pass, although these were not judged: {titles}."] if titles else []


def _is_unmoved_by_findings(result: Result, inputs: Inputs) -> bool:
    """As when the stopwatch of a thermometer's run is found out. The review is only flagged."""
    then = result.facts
    if then.findings or inputs.run.issued_result_id or not inputs.setup.findings:
        return False
    now = replace(then, standards=inputs.setup.standards)
    return calculate(inputs.method, then) == calculate(inputs.method, now)


def _changed_drift(result: Result, inputs: Inputs) -> list[str]:
    """With the same hashes only the standards' intervals can differ, and they seldom matter."""
    then = result.facts
    now = replace(then, standards=inputs.setup.standards)
    if then == now or calculate(inputs.method, then) == calculate(inputs.method, now):
        return []
    return ["The drift of a standard comes out differently, given its interval and time in use."]


def changed_since(head: Head, hashes: Mapping[str, str], run: Run) -> list[str]:
    """For inputs that were read after `head`. None of them can change without an audit event."""
    return [] if trail.head() == head else changed_inputs(hashes, Inputs(run))


def changed_inputs(hashes: Mapping[str, str], inputs: Inputs) -> list[str]:
    return [text for part, text in _CHANGED.items() if hashes.get(part) != inputs.hashes.get(part)]
