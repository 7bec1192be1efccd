"""The snapshot that a run's certificate would have now."""

import datetime as dt
import re

import labcal
from budgets.methods import plan
from budgets.models import Deviation, Result, Run
from budgets.procedures.schedules import due_after_issue
from budgets.runs.facts import item_of
from certificates.design.current import assumed_country, current_design, current_laboratory
from certificates.models import Certificate
from certificates.review.differences import differences
from certificates.review.disposition import needs_disposition
from certificates.review.findings import citations
from certificates.review.standards import standards_to_print
from certificates.review.traceability import traceability_of
from certificates.snapshot.conversion import entered_figures, entered_texts, results_of
from certificates.snapshot.model import (
    Amendment,
    Inspection,
    Item,
    ItemRange,
    Method,
    Party,
    Snapshot,
    Work,
)
from certificates.snapshot.results import Results
from equipment.models import CalibrationRecord
from labcal.errors import Refusal
from labcal.sentences import Quantity, Sentence, worded


def draft_snapshot(certificate: Certificate, result: Result) -> Snapshot:
    """An amendment's also says what changed, and is refused if nothing did."""
    snapshot = snapshot_of(certificate, result, results_of(result.outcome))
    if not certificate.replaces:
        return snapshot
    original = Snapshot.from_json(certificate.replaces.snapshot)
    if not (changes := differences(original, snapshot)):
        raise Refusal(
            f"Nothing differs from certificate {original.number}. Correct the run or the "
            "register and submit again, or abandon the amendment."
        )
    amendment = Amendment(
        original=original.number,
        original_issued=original.issue.signed_at.date() if original.issue else None,
        changes=tuple(changes),
        reason=certificate.amendment_reason,
    )
    return snapshot.model_copy(update={"amendment": amendment})


def snapshot_of(certificate: Certificate, result: Result, results: Results) -> Snapshot:
    """These results, with everything around them as the lab's records now have it."""
    run, laboratory = certificate.run, current_laboratory()
    owner, method, design = run.equipment.owner, run.procedure.method, current_design()
    return Snapshot(
        software=labcal.__version__,
        reference=f"run {run.pk}",
        design=design,
        assumed_country=assumed_country(design),
        laboratory=laboratory,
        customer=Party(name=owner.name, address=owner.address) if owner else laboratory,
        item=_item(run, result),
        method=Method(
            title=method.title,
            purpose=method.purpose,
            reference=run.procedure.reference,
            summary=method.summary,
        ),
        work=_work(run, result, _technician(certificate)),
        standards=standards_to_print(result),
        traceability=traceability_of(result),
        results=results,
        specification=_specification(run, result) if results.statements else "",
        agreed_due=_agreed_due(run, result),
        findings=citations(result),
    )


def _item(run: Run, result: Result) -> Item:
    item, measured = run.equipment, result.facts.item
    # The specifications stand under the results that were judged by them.
    ranges = (
        ItemRange(**{name: getattr(row, name) for name in ItemRange.model_fields})
        for row in measured.ranges
    )
    # The item follows its model, but an amendment keeps the revision that was issued.
    stated = measured if measured.model_revision else item_of(item)
    return Item(
        description=item.name,
        asset_tag=item.asset_tag,
        manufacturer=item.maker,
        model=item.model,
        serial=item.serial,
        firmware=item.firmware,
        unit=stated.unit,
        minimum=stated.minimum,
        maximum=stated.maximum,
        resolution=stated.resolution,
        condition=run.item_condition,
        ranges=tuple(dict.fromkeys(ranges)),
        model_revision=measured.model_revision,
    )


def _technician(certificate: Certificate) -> str:
    # Submitting an amendment does not make someone the person who measured.
    if certificate.replaces:
        return Snapshot.from_json(certificate.replaces.snapshot).work.technician
    return str(certificate.run.submitted_by or certificate.run.started_by)


def _work(run: Run, result: Result, technician: str) -> Work:
    facts = result.facts
    planned = plan(run.procedure.method, facts)
    marked = {each.sentence: marked_deviation(each) for each in run.deviations.all()}
    deviations = [marked.get(each, (each,)) for each in result.deviations]
    deviations += result.outcome.shortfalls
    return Work(
        place=run.sitting.place,
        on_site=bool(run.sitting.place),
        received=run.received_on,
        started=facts.day,
        finished=facts.day,
        technician=technician,
        order=run.order,
        inspection=tuple(
            Inspection(label=label, passed=facts.inspection[name])
            for name, label in planned.inspection
            if name in facts.inspection
        ),
        conditions=entered_figures(planned.conditions, facts.conditions),
        parameters=entered_figures(planned.parameters, facts.parameters),
        particulars=entered_texts(planned.parameters, facts.parameters),
        deviations=tuple(map(worded, deviations)),
        marked_deviations=tuple(deviations),
        adjustment=run.adjustment,
        supplied=tuple(line.strip() for line in run.supplied.splitlines() if line.strip()),
        remarks=run.remarks,
    )


def marked_deviation(deviation: Deviation) -> Sentence:
    """LabCal's figures in the breach are quantities. The justification stays as it was typed."""
    figures = {
        text: Quantity(*found.groups(""))
        for name, text in deviation.breach_values.items()
        if name != "certificate" and (found := re.fullmatch(r"(−?[0-9.]+)(?: (.+))?", text))
    }
    if not figures:
        return (deviation.sentence,)
    any_figure = "|".join(map(re.escape, sorted(figures, key=len, reverse=True)))
    parts = re.split(rf"(?<![\w.-])({any_figure})(?![\w]|\.[0-9])", deviation.breach)
    return (*(figures.get(part, part) for part in parts), f" {deviation.text}".rstrip())


def _specification(run: Run, result: Result) -> str:
    """Each test's statement says where its own limits come from."""
    return result.agreement or f"The decision rule is that of procedure {run.procedure.reference}."


def _agreed_due(run: Run, result: Result) -> dt.date | None:
    owner = run.equipment.owner
    if not (owner and owner.wants_due_dates) or result.verdict in CalibrationRecord.FAILING:
        return None
    if needs_disposition(result) or result.outcome.limited:
        return None  # Whether it is renewed is decided only with the signature.
    return due_after_issue(run.procedure, run.equipment, run.day)
