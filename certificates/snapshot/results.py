"""A certificate's results, in a shape that fits any procedure."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, JsonValue

from certificates.snapshot.base import DecimalText, Figure, Frozen, Marked, Verdict
from equipment.analysis.curves import Curve
from equipment.analysis.history import IF_GIVEN, Limitation

Meaning = Literal[
    "channel",
    "position",
    "function",
    "range",
    "conditions",
    "choice",
    "nominal",
    "reference",
    "indication",
    "other",
    "error",
    "correction",
    "value",
    "U",
    "k",
    "tolerance",
    "lower",
    "upper",
    "p_conform",
    "verdict",
]
_WORDED = ("channel", "position", "function", "range", "conditions", "choice", "verdict")


class ResultColumn(Frozen):
    label: str
    unit: str = ""
    meaning: Meaning = "other"

    @property
    def numeric(self) -> bool:
        return self.meaning not in _WORDED


class Check(Frozen):
    """A figure held against a bound, without regard to uncertainty."""

    label: str
    text: DecimalText
    relation: str
    bound: DecimalText
    unit: str = ""
    verdict: Verdict


class Contribution(Frozen):
    """A line of the budget annex. Infinite degrees of freedom are None."""

    label: str
    unit: str
    value: float
    distribution: str
    u: float
    sensitivity: float | None
    contribution: float
    share: float
    dof: float | None


class CertifiedResult(Frozen):
    """One budget's result, unrounded, with the document from which it can be recomputed."""

    value: float
    u: float
    dof: float | None
    k: float
    U: float
    coverage_probability: float
    cmc_applied: bool = False
    floor: Annotated[str, IF_GIVEN] = ""
    """What U was raised to, if that was no CMC."""
    lower: float | None = None
    upper: float | None = None
    verdict: Verdict | None = None
    contributions: tuple[Contribution, ...] = ()
    document: dict[str, JsonValue]
    engine_version: str


class AbsoluteError(Frozen):
    """Of a relative result, in the unit of the readings, as the item's record has it."""

    error: DecimalText
    U: DecimalText
    unit: str


class ResultRow(Frozen):
    """`cells` follows the table's columns and holds what is printed."""

    title: str
    channel: str = ""
    nominal: DecimalText = ""
    position: str = ""
    cells: tuple[str, ...]
    result: CertifiedResult | None = None
    verdict: Verdict | None = None
    absolute: Annotated[AbsoluteError | None, IF_GIVEN] = None
    outside_scope: Annotated[bool, IF_GIVEN] = False


class LeftOut(Frozen):
    source: str
    reason: str


class ResultTable(Frozen):
    """One test. `corrects` says that its results give corrections to the item's indication, and
    `scale` names the indication if it is not the item's main one: a centrifuge's timer."""

    name: str
    title: str
    unit: str
    kind: Literal["error", "correction", "value"] | None = None
    corrects: bool = False
    scale: str = ""
    function: Annotated[str, IF_GIVEN] = ""
    columns: tuple[ResultColumn, ...]
    rows: tuple[ResultRow, ...]
    figures: tuple[Figure, ...] = ()
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    marked_notes: Marked = None
    statement: str = ""
    left_out: tuple[LeftOut, ...] = ()
    verdict: Verdict | None = None
    without_uncertainty: Annotated[bool, IF_GIVEN] = False

    @property
    def is_relative(self) -> bool:
        return any(row.absolute for row in self.rows)

    def column(self, meaning: Meaning | None) -> ResultColumn | None:
        return next((column for column in self.columns if column.meaning == meaning), None)

    def cell(self, row: ResultRow, meaning: Meaning | None) -> str:
        """What the row prints in the first column with that meaning; "" without one."""
        pairs = zip(self.columns, row.cells, strict=True)
        return next((cell for column, cell in pairs if column.meaning == meaning), "")


class Stage(Frozen):
    """The results as found, or as left after an adjustment."""

    name: Literal["as_found", "as_left"] = "as_found"
    tables: tuple[ResultTable, ...]
    figures: tuple[Figure, ...] = ()
    checks: tuple[Check, ...] = ()
    verdict: Verdict | None = None


class Results(Frozen):
    """`verdict` is that of the item as it was left, and None where conformity is not stated."""

    stages: tuple[Stage, ...]
    verdict: Verdict | None = None
    statements: tuple[str, ...] = ()
    marked_statements: Marked = None
    not_judged: tuple[str, ...] = Field(default=(), exclude_if=lambda titles: not titles)
    """The tests and points whose lack of a verdict keeps the item from passing."""
    limited: Annotated[tuple[Limitation, ...], IF_GIVEN] = ()
    """The item's ranges that failed as left, or were not tested."""
    curves: Annotated[tuple[Curve, ...], IF_GIVEN] = ()
    """Those that the tables print, as data for the DCC."""
    by_accredited_scope: Annotated[bool, IF_GIVEN] = False
    """A scope of accreditation held on the day, so each row is inside it or marked."""

    @property
    def adjusted(self) -> bool:
        return len(self.stages) > 1

    def stage_title(self, stage: Stage) -> str:
        """Empty without an adjustment, when there is only one set of results."""
        if not self.adjusted:
            return ""
        return "As found" if stage.name == "as_found" else "As left"

    def budgets(self) -> Iterator[tuple[str, ResultTable, ResultRow, CertifiedResult]]:
        """Each budget, under a title that tells it from the others."""
        for heading, table, row, result in self.headed_budgets():
            yield f"{heading}: {row.title}", table, row, result

    def headed_budgets(self) -> Iterator[tuple[str, ResultTable, ResultRow, CertifiedResult]]:
        """Each budget, with the heading of its table."""
        for stage in self.stages:
            for table in stage.tables:
                heading = ", ".join(filter(None, [self.stage_title(stage), table.title]))
                for row in table.rows:
                    if row.result:
                        yield heading, table, row, row.result
