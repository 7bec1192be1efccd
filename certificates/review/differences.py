"""What differs between two snapshots, in sentences: for a voided review and for an amendment."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TypeVar

from certificates.snapshot.accreditation import outside_scope
from certificates.snapshot.base import Figure, Frozen
from certificates.snapshot.model import Snapshot, Standard, Work
from certificates.snapshot.results import Check, Results, ResultTable
from certificates.snapshot.wording import VERDICTS
from equipment.analysis.limitations import limitations_worded
from labcal.numbers import true_minus
from labcal.units import with_unit

T = TypeVar("T")

MOST_SENTENCES = 40
LONGEST_QUOTATION = 160

_FIELD_NAMES = {
    "email": "e-mail",
    "serial": "serial number",
    "minimum": "lower end of the range",
    "maximum": "upper end of the range",
    "place": "place",
    "received": "date of receipt",
    "started": "first day",
    "finished": "last day",
    "supplied": "data supplied by others",
    "calibrated": "date of calibration",
    "certificate_sha256": "certificate's file",
    "embed_budgets": "embedded budgets",
}
# A statement of traceability would make its claim again if it were quoted.
_NOT_QUOTED = ("logo", "file", "traceability")
_LISTED_APART = {"inspection", "conditions", "parameters", "particulars", "marked_deviations"}
_LISTED_APART |= {"ranges"}


def differences(old: Snapshot, new: Snapshot) -> list[str]:
    """Empty only if both say the same. The software's version and the signature do not count."""
    found = _all_differences(old, new)
    sentences = list(islice(found, MOST_SENTENCES))
    if more := sum(1 for _ in found):
        sentences.append(f"{more} further details changed.")
    if not sentences and _content(old) != _content(new):
        sentences.append("The order or layout of the details changed.")
    return sentences


def _content(snapshot: Snapshot) -> dict[str, object]:
    return snapshot.model_dump(exclude={"software", "reference", "amendment", "issue"})


def _all_differences(old: Snapshot, new: Snapshot) -> Iterator[str]:
    yield from _compared(_details(old), _details(new))
    yield from _standards(old.standards, new.standards)
    if old.findings != new.findings:
        yield "The nonconformities that the results allow for changed."
    if old.results != new.results:
        yield from _results(old.results, new.results)
    yield from _compared(_fields("Design", old.design), _fields("Design", new.design))


def _details(snapshot: Snapshot) -> dict[str, str]:
    return {
        **_fields("Customer", snapshot.customer),
        **_fields("Item", snapshot.item),
        "Item, ranges": "; ".join(
            ", ".join(filter(None, dict(row).values())) for row in snapshot.item.ranges
        ),
        **_fields("Laboratory", snapshot.laboratory),
        **_fields("Method", snapshot.method),
        **_work(snapshot.work),
        "Specification": snapshot.specification,
        "Gaps in the chain": " ".join(snapshot.traceability.gaps) if snapshot.traceability else "",
        "Country of the time zone": snapshot.assumed_country,
        "Next calibration": _text(snapshot.agreed_due),
    }


def _work(work: Work) -> dict[str, str]:
    inspection = {
        f"Inspection, {i.label}": "passed" if i.passed else "failed" for i in work.inspection
    }
    figures = _figures("Work", work.conditions + work.parameters)
    texts = {f"Work, {each.label}": each.text for each in work.particulars}
    return _fields("Work", work) | inspection | figures | texts


def _standards(old: Iterable[Standard], new: Iterable[Standard]) -> Iterator[str]:
    before, after = ({f"{s.role} {s.asset_tag}": s for s in each} for each in (old, new))
    yield from _came_and_went(before, after)
    for name in _shared(before, after):
        yield from _compared(_fields(name, before[name]), _fields(name, after[name]))


def _results(old: Results, new: Results) -> Iterator[str]:
    sentences = list(_compared(_summary(old), _summary(new)))
    before, after = _tables(old), _tables(new)
    sentences += _came_and_went(before, after)
    for title in _shared(before, after):
        sentences += _table(title, before[title], after[title])
    yield from sentences or ["The budgets' inputs changed, though no printed figure did."]


def _summary(results: Results) -> dict[str, str]:
    summary = {"Overall verdict": VERDICTS.get(results.verdict or "", "")}
    summary["Not judged"] = "; ".join(results.not_judged)
    summary["Scope of accreditation"] = " ".join(outside_scope(results))
    summary["Limited ranges"] = " ".join(limitations_worded(results.limited))
    for stage in results.stages:
        summary |= _figures(results.stage_title(stage) or "Results", stage.figures + stage.checks)
    return summary


def _tables(results: Results) -> dict[str, ResultTable]:
    # As found keeps its name when an adjustment is added, so that it is still compared.
    return {
        f"{table.title}{', as left' if stage.name == 'as_left' else ''}": table
        for stage in results.stages
        for table in stage.tables
    }


def _table(title: str, old: ResultTable, new: ResultTable) -> Iterator[str]:
    before, after = _rows(title, old), _rows(title, new)
    yield from _came_and_went(before, after)
    for row in _shared(before, after):
        yield from _compared(before[row], after[row])
    yield from _compared(_under(title, old), _under(title, new))


def _rows(title: str, table: ResultTable) -> dict[str, dict[str, str]]:
    rows = {}
    for row in table.rows:
        name = f"{title} at {row.title}"
        rows[name] = {
            f"{name}, {column.label}": _amount(cell, column.unit)
            if column.numeric
            else VERDICTS.get(cell, cell)
            for column, cell in zip(table.columns, row.cells, strict=True)
        }
    return rows


def _under(title: str, table: ResultTable) -> dict[str, str]:
    return _figures(title, table.figures + table.checks) | {
        f"{title}, statement of conformity": table.statement,
        f"{title}, notes": " ".join(table.notes),
    }


def _fields(heading: str, part: Frozen) -> dict[str, str]:
    return {
        f"{heading}, {_FIELD_NAMES.get(name, name.replace('_', ' '))}": _text(value)
        for name, value in part
        if name not in _LISTED_APART
    }


def _figures(heading: str, figures: Iterable[Figure | Check]) -> dict[str, str]:
    return {
        f"{heading}, {each.label}{' (check)' if isinstance(each, Check) else ''}": _figure(each)
        for each in figures
    }


def _figure(figure: Figure | Check) -> str:
    amount = _amount(figure.text, figure.unit)
    if isinstance(figure, Figure):
        return amount
    bound = _amount(figure.bound, figure.unit)
    return f"{amount} against {bound}: {VERDICTS[figure.verdict].lower()}"


def _amount(text: str, unit: str) -> str:
    return with_unit(true_minus(text), unit) if text else ""


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return " ".join(value)
    return ", ".join(str(value or "").splitlines())


def _shared(before: Mapping[str, T], after: Mapping[str, T]) -> list[str]:
    return [name for name in after if name in before]


def _came_and_went(before: Mapping[str, T], after: Mapping[str, T]) -> Iterator[str]:
    yield from (f"{name}: removed." for name in before if name not in after)
    yield from (f"{name}: added." for name in after if name not in before)


def _compared(before: Mapping[str, str], after: Mapping[str, str]) -> Iterator[str]:
    for name in {**before, **after}:
        was, now = before.get(name, ""), after.get(name, "")
        if was == now:
            continue
        if max(len(was), len(now)) > LONGEST_QUOTATION or name.endswith(_NOT_QUOTED):
            yield f"{name}: changed."
        elif was and now:
            yield f"{name}: changed from “{was}” to “{now}”."
        else:
            yield f"{name}: “{now or was}” {'added' if now else 'removed'}."
