"""The checks before a run is submitted: its breaches, and the deviations that cover them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from budgets.methods import Breach, breaches
from budgets.models import Deviation
from budgets.runs.addresses import require_cell
from budgets.runs.inputs import Inputs
from labcal.errors import Refusal
from labcal.units import convertible, parse_unit, unit_symbol

MOST_NAMED = 5
_OF_A_STANDARDS_U = ("max_U", "U_below", "ratio")


@dataclass(frozen=True)
class SubmissionCheck:
    """`breaches` are those that no deviation covers; `deviations` those that still apply."""

    breaches: list[Breach]
    deviations: list[Deviation]

    def refuse_if_any(self) -> None:
        # What blocks for good comes first: a deviation would not get the run past it.
        found = [b.message for b in sorted(self.breaches, key=lambda breach: breach.waivable)]
        if len(found) > MOST_NAMED:
            found[MOST_NAMED:] = [f"There are {len(found) - MOST_NAMED} more."]
        if any(breach.waivable for breach in self.breaches):
            found.append("Put it right, or record a deviation where the run page offers one.")
        if found:
            raise Refusal(" ".join(found))


def check_submission(inputs: Inputs, *, rehearse: bool = True) -> SubmissionCheck:
    found = [*_beyond_the_method(inputs), *breaches(inputs.method, inputs.facts, rehearse=rehearse)]
    deviations = [d for d in inputs.deviations if not d.breach or any(covers(d, b) for b in found)]
    uncovered = [b for b in found if not any(covers(d, b) for d in deviations)]
    if uncovered and inputs.facts.findings:
        uncovered = _without_those_of_findings(inputs, uncovered)
    return SubmissionCheck(uncovered, deviations)


def _without_those_of_findings(inputs: Inputs, found: list[Breach]) -> list[Breach]:
    """Its standards were good enough when chosen. A U that a finding raised is in the results."""
    facts, issued = inputs.facts, inputs.run.issued_result
    own: set[str] = set()
    if not (issued and facts.choices == issued.facts.choices):
        as_chosen = replace(facts, standards=inputs.before_findings.standards)
        own = {breach.key for breach in breaches(inputs.method, as_chosen, rehearse=False)}
    return [b for b in found if b.kind not in _OF_A_STANDARDS_U or b.key in own]


def _beyond_the_method(inputs: Inputs) -> Iterator[Breach]:
    """What only the register can tell, or what a later change to it has brought about."""
    run, item = inputs.run, inputs.run.equipment
    if run.procedure.status == run.procedure.Status.WITHDRAWN:
        message = f"{run.procedure.reference} has been withdrawn. Start a new run."
        yield Breach("procedure", "inspection", message)
    for pk, standing in inputs.standings.items():
        if standing.problem:
            kind = "order" if standing.order_is_open else "unusable"
            yield Breach(f"{kind}/{pk}", "standards", standing.problem)
    unit = run.sitting.unit
    rescaled = convertible(item.unit, unit) and parse_unit(item.unit) != parse_unit(unit)
    if inputs.method.use_item_unit and rescaled:
        message = (
            f"This run is in {unit_symbol(unit)}, but the register now gives {item.asset_tag} in "
            f"{unit_symbol(item.unit)}. Put its unit back, or start a new run."
        )
        yield Breach("unit", "readings", message)
    for row in {(row.test, row.channel): row for row in inputs.readings if row.run_id}.values():
        try:
            require_cell(run, row.cell)
        except Refusal:
            message = (
                f"The channels of {item.asset_tag} have changed since it was read"
                f"{f' on “{row.channel}”' if row.channel else ''}. Put them back in the register."
            )
            yield Breach(f"channel/{row.test}/{row.channel}", "readings", message)
    if run.adjustment and not any(row.set == "as_left" for row in inputs.readings):
        message = "An adjustment is recorded, but there are no readings as left."
        yield Breach("as_left", "readings", message)


# Release 1 stored only the message. These are its messages, or their beginnings where a reason
# followed. They are a stored format: never reword them, and add none.
_RELEASE_1 = {
    "not_recorded": "“{title}” was not recorded.",
    "too_low": "{title}: {value}; the procedure requires at least {lower}.",
    "too_high": "{title}: {value}; the procedure requires at most {upper}.",
    "outside": "{title}: {value}; the procedure requires {lower} to {upper}.",
    "unit": "{title}: the item reads in {own}, but its readings are entered in {entered}.",
    "few_points": "{title}: the procedure requires {least} points, not {count}.",
    "order": "{title}: the points are not in ascending order.",
    "points_unknown": "{title}: the required points cannot be worked out. ",
    "no_point": "{title}: the procedure requires a point at {point}.",
    "no_point_near": "{title}: the procedure requires a point at {point} (within {within}).",
    "one_reading": "{where}“{title}” has one reading; the procedure requires {least}.",
    "few_readings": "{where}“{title}” has {count} readings; the procedure requires {least}.",
    "not_checked": "{where}“{title}” could not be checked. ",
    "check": "{where}{title} is {value}; the procedure requires {relation} {bound}.",
    "no_standard": "No standard is chosen as “{title}”.",
    "range": "{end} is out of range for {standard}: certificate {certificate} ",
    "max_U": "{where}{standard} has U = {U}, but as “{title}” it may have at most {bound}.",
    "U_below": "{where}{standard} has U = {U}, but as “{title}” it needs less than {bound}.",
    "ratio": (
        "{where}{standard} has U = {U}, which is not {least} times as good as the tolerance of "
        "{tolerance}."
    ),
}


def covers(deviation: Deviation, breach: Breach) -> bool:
    if not breach.waivable:
        return False
    if deviation.breach_key:
        return (deviation.breach_key, deviation.breach_values) == (breach.key, breach.values)
    if deviation.breach == breach.message:
        return True
    wording = _RELEASE_1.get(breach.kind)
    return bool(
        wording and deviation.breach.startswith(wording.format(**breach.names, **breach.values))
    )
