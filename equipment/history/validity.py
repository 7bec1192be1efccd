"""Whether a standard could be used at a time, and what was known of it then."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from equipment.history.known import Known
from equipment.history.standing import Standing as Standing
from equipment.history.standing import StandingRules
from equipment.history.standing import bare_standard as bare_standard
from equipment.history.time_of_use import Change, Order, TimeOfUse, sequences
from equipment.models import Equipment
from labcal.errors import Refusal


class Unusable(Refusal):
    """The standard may not be used on that day."""


def standard_on(equipment: Equipment, day: dt.date) -> Standing:
    """The standard as known on that day, or a refusal that says which one and why."""
    (standing,) = standings_on([equipment], day)
    if standing.problem:
        raise Unusable(standing.problem)
    return standing


def standings_on(
    equipment: Sequence[Equipment], day: dt.date, use: TimeOfUse | None = None
) -> list[Standing]:
    """Usable or not, at the time of `use` or else at the end of the day.

    The number of queries does not grow with the list.
    """
    known = Known(equipment, day, use)
    if use is None:
        return [StandingRules(known).standing(item) for item in equipment]
    return [_when_used(known, item, use) for item in equipment]


def _when_used(known: Known, item: Equipment, use: TimeOfUse) -> Standing:
    changes = known.changes(item)
    if not changes:
        return StandingRules(known).standing(item)

    def possible(*, by_clock: bool) -> list[Standing]:
        live = bool(known.on_the_day(use.first))
        orders = sequences(changes, use, entered_that_day=live, by_clock=by_clock)
        return [StandingRules(known, later).standing(item) for later in orders]

    timed = possible(by_clock=True)
    # That it was used at all shows that it was in the lab.
    timed = [standing for standing in timed if not standing.is_away] or timed
    is_open = _differ(timed)
    choices = timed if is_open else possible(by_clock=False)
    if not _differ(choices):
        return timed[-1]
    happened = _in_words(changes, known.day)
    if answer := use.answers.get(item.pk):
        stated = f"{happened} The run states that it was used {answer} that."
        chosen = choices[0] if answer == Order.BEFORE else choices[-1]
        return replace(chosen, same_day=happened, cautions=(*chosen.cautions, stated))
    if is_open:
        question = f"{happened} Say in the run's set-up whether it was used before or after that."
        usable = next(standing for standing in choices if standing.usable)
        return replace(usable, same_day=happened, problem=question, order_is_open=True)
    advice = " If it was used at another time of that day, say so in the run's set-up."
    problem = timed[-1].problem
    return replace(timed[-1], same_day=happened, problem=problem and problem + advice)


def _differ(standings: Sequence[Standing]) -> bool:
    return len({tuple(each.record_ids) if each.usable else None for each in standings}) > 1


def _in_words(changes: Sequence[Change], day: dt.date) -> str:
    parts = (f"{change.item.asset_tag} was {change.what}" for change in changes)
    return f"On {day}, the day of measurement, {' and '.join(dict.fromkeys(parts))}."
