"""The uncertainty budgets, laid out for the annex."""

from dataclasses import dataclass

from budgets.calculator.presentation import DISTRIBUTIONS, dof_text, estimate
from certificates.document.tables import PrintedTable, set_column
from certificates.document.typography import TypesetCell, Typesetter, symbol
from certificates.document.units import in_unit_of
from certificates.snapshot.model import Snapshot
from certificates.snapshot.results import CertifiedResult, LeftOut, ResultRow, ResultTable
from labcal.numbers import compact, fixed, significant, written
from labcal.sentences import Quantity, Sentence, joined, worded


@dataclass(frozen=True)
class SetBudget:
    title: str
    grid: PrintedTable
    conclusion: str


@dataclass(frozen=True)
class Annex:
    budgets: list[SetBudget]
    left_out: list[LeftOut]


def annex_of(snapshot: Snapshot, setter: Typesetter) -> Annex | None:
    def conclusion(table: ResultTable, row: ResultRow, result: CertifiedResult) -> str:
        sentence = _conclusion(table, row, result)
        fitted = sentence if snapshot.is_of_release_1 else in_unit_of(table, sentence)
        return setter.prose(worded(fitted), fitted)

    found = list(snapshot.results.headed_budgets())
    budgets = [
        SetBudget(
            setter.prose(f"{heading}: {row.title}", (f"{heading}: ", *_point(table, row))),
            _grid(result, table.unit, setter),
            conclusion(table, row, result),
        )
        for heading, table, row, result in found
    ]
    left_out = dict.fromkeys(each for _, table, _, _ in found for each in table.left_out)
    return Annex(budgets, list(left_out)) if budgets else None


def _grid(result: CertifiedResult, unit: str, setter: Typesetter) -> PrintedTable:
    lines = result.contributions

    def figures(texts: list[str]) -> list[TypesetCell]:
        return setter.aligned([setter.decimal(text) for text in texts])

    sensitivities = ["–" if c.sensitivity is None else compact(c.sensitivity, 4) for c in lines]
    columns = [
        ("Input", "", [TypesetCell(c.label, style="name") for c in lines]),
        ("Estimate", "", figures([estimate(c.value, c.u) for c in lines])),
        ("Standard uncertainty", "", figures([significant(c.u) for c in lines])),
        ("Unit", "", [TypesetCell(symbol(c.unit)) for c in lines]),
        (
            "Distribution",
            "",
            [TypesetCell(DISTRIBUTIONS.get(c.distribution, c.distribution)) for c in lines],
        ),
        ("Degrees of freedom", "", figures([dof_text(c.dof) for c in lines])),
        ("Sensitivity", "", figures(sensitivities)),
        ("Contribution", unit, figures([significant(c.contribution) for c in lines])),
        ("Share", "%", figures([fixed(100 * c.share, 1) for c in lines])),
    ]
    return PrintedTable([set_column(*column) for column in columns])


def _point(table: ResultTable, row: ResultRow) -> Sentence:
    if not row.nominal:
        return (row.title,)
    names = [(name,) for name in (row.channel, row.position) if name]
    unit = (table.column("nominal") or table).unit
    return joined(", ", [*names, (Quantity(written(row.nominal), symbol(unit)),)])


def _conclusion(table: ResultTable, row: ResultRow, result: CertifiedResult) -> Sentence:
    unit = symbol(table.unit)
    column = table.column(table.kind)
    called = result.floor or "the laboratory's capability (CMC)"
    floor = f", raised to {called}" if result.cmc_applied else ""
    parts: list[Sentence] = [
        (f"{column.label if column else 'Result'} ", Quantity(table.cell(row, table.kind), unit)),
        ("combined standard uncertainty ", Quantity(significant(result.u, 3), unit)),
        ("effective degrees of freedom ", Quantity(dof_text(result.dof))),
        (Quantity(table.cell(row, "k"), symbol="k"),),
        (Quantity(table.cell(row, "U"), unit, "U"), f"{floor}."),
    ]
    return joined("; ", parts)
