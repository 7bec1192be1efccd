"""What a calculation gives: enough to show any procedure's results without knowing the procedure.

Numbers come twice: unrounded as floats, and as the rounded decimal text to print (ASCII minus,
decimal point, no exponent). Units are unit names, with "" for a pure number.
"""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import JsonValue, SerializerFunctionWrapHandler, model_serializer

from budgets.engine.decision import Verdict as Verdict
from budgets.engine.results import Result
from equipment.analysis.curves import Curve
from equipment.analysis.history import IF_GIVEN, Limitation, NotRecomputed
from equipment.analysis.limitations import limitations_worded
from labcal.sentences import Sentence

OptionalText = Annotated[str, IF_GIVEN]
ReadingSet = Literal["as_found", "as_left"]
ResultKind = Literal["error", "correction", "value"]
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
WORDED: tuple[Meaning, ...] = (
    "channel",
    "position",
    "function",
    "range",
    "conditions",
    "choice",
    "verdict",
)
FlagKind = Literal[
    "cmc",
    "least_U",
    "outside_scope",
    "low_tur",
    "close_to_limit",
    "rounding",
    "monte_carlo",
    "no_limit",
    "not_repeated",
    "not_judged",
    "shortfall",
]
_BESIDE_ANSWER = (
    *("value", "u", "U", "k", "value_text", "U_text"),
    *("lower", "upper", "p_conform", "tur", "verdict"),
)


@dataclass(frozen=True)
class OutcomeColumn:
    """A column of a test's table. `tolerance` is a symmetric limit: plus or minus the figure."""

    name: str
    label: str
    unit: str
    meaning: Meaning

    @property
    def numeric(self) -> bool:
        return self.meaning not in WORDED


@dataclass(frozen=True)
class Figure:
    """A named figure. Only `reported` ones belong on a certificate."""

    name: str
    label: str
    unit: str
    value: float
    text: str
    reported: bool = True


@dataclass(frozen=True)
class CheckOutcome:
    """A figure held against a bound without regard to uncertainty: `text relation bound`."""

    name: str
    label: str
    unit: str
    text: str
    relation: str
    bound: str
    verdict: Verdict


@dataclass(frozen=True)
class PointResult:
    """The result of one budget: the document that was evaluated, and the engine's answer."""

    document: dict[str, JsonValue]
    answer: Result
    coverage_probability: float
    input_units: dict[str, str] = field(default_factory=dict)
    input_sources: dict[str, str] = field(default_factory=dict)
    """For inputs that come from a standard, a sentence on where their figures came from."""
    floor: OptionalText = ""
    """What U was raised to, if that was no CMC."""

    @property
    def value(self) -> float:
        return self.answer.value

    @property
    def u(self) -> float:
        return self.answer.u

    @property
    def U(self) -> float:
        return self.answer.U

    @property
    def k(self) -> float:
        return self.answer.k

    @property
    def value_text(self) -> str:
        return self.answer.reported.value

    @property
    def U_text(self) -> str:
        return self.answer.reported.U

    @property
    def lower(self) -> float | None:
        return self.answer.decision.lower if self.answer.decision else None

    @property
    def upper(self) -> float | None:
        return self.answer.decision.upper if self.answer.decision else None

    @property
    def p_conform(self) -> float | None:
        return self.answer.decision.p_conform if self.answer.decision else None

    @property
    def tur(self) -> float | None:
        return self.answer.decision.tur if self.answer.decision else None

    @property
    def verdict(self) -> Verdict | None:
        return self.answer.decision.verdict if self.answer.decision else None

    @model_serializer(mode="wrap")
    def _as_format_1(self, fields: SerializerFunctionWrapHandler) -> dict[str, object]:
        """Stored results and REST also give these figures beside the answer."""
        return {name: getattr(self, name) for name in _BESIDE_ANSWER} | dict(fields(self))


@dataclass(frozen=True)
class AccreditedLine:
    """A line of the lab's scope of accreditation, as it was written."""

    function: str
    range: str
    conditions: str
    cmc: str
    remarks: str = ""


@dataclass(frozen=True)
class ScopeMatch:
    """The line that covers a result, with its CMC in the result's unit; or else why none does."""

    line: AccreditedLine | None = None
    cmc: float = 0.0
    why_outside: str = ""


@dataclass(frozen=True)
class PointOutcome:
    """One row of a test. `cells` follows the test's columns; a verdict cell holds its key."""

    point: str
    nominal: str
    label: str
    channel: str
    title: str
    figures: tuple[Figure, ...]
    result: PointResult | None
    checks: tuple[CheckOutcome, ...]
    verdict: Verdict | None
    cells: tuple[str, ...] = ()
    function: OptionalText = ""
    range: OptionalText = ""
    conditions: OptionalText = ""
    accredited_scope: Annotated[ScopeMatch | None, IF_GIVEN] = None
    """None if no scope of accreditation held on the day."""
    not_recomputed: Annotated[tuple[NotRecomputed, ...], IF_GIVEN] = ()
    """The findings about its standards whose evidence gives no figure here."""

    @property
    def has_unknown_error(self) -> bool:
        return any(mark.why_unknown for mark in self.not_recomputed)


@dataclass(frozen=True)
class LeftOut:
    """A source of uncertainty that was considered and left out of the budget."""

    source: str
    reason: str


@dataclass(frozen=True)
class TestOutcome:
    """One table of results, with the figures and checks that span its points.

    `unit` is that of the result; the points' is in their column.
    `notes` go under the table: the sign convention and the coverage. `statement` names the
    results, specification, rule and risk; it is empty where conformity is not stated.
    """

    name: str
    label: str
    unit: str
    kind: ResultKind | None
    columns: tuple[OutcomeColumn, ...]
    points: tuple[PointOutcome, ...]
    figures: tuple[Figure, ...] = ()
    checks: tuple[CheckOutcome, ...] = ()
    verdict: Verdict | None = None
    rule: str = ""
    statement: str = ""
    notes: tuple[str, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    marked_statement: Sentence = ()
    marked_notes: tuple[Sentence, ...] | None = None
    function: OptionalText = ""
    """A datasheet gives a table for each function and unit, all with the name of its test."""
    relative_to: OptionalText = ""
    without_uncertainty: Annotated[bool, IF_GIVEN] = False
    """Its results are choices, or figures judged without a budget."""

    @property
    def is_of_curve(self) -> bool:
        """A fitted curve's tables are named after their test, with a dot that no test can have."""
        return "." in self.name


@dataclass(frozen=True)
class SetOutcome:
    """The results as found, or as left. Its own figures and checks span the tests."""

    name: ReadingSet
    tests: tuple[TestOutcome, ...]
    figures: tuple[Figure, ...] = ()
    checks: tuple[CheckOutcome, ...] = ()
    verdict: Verdict | None = None


@dataclass(frozen=True)
class Flag:
    """Something for the reviewer to look at. It changes no figure."""

    kind: FlagKind
    message: str
    set: ReadingSet = "as_found"
    test: str = ""
    point: str = ""
    channel: str = ""


@dataclass(frozen=True)
class RecordPoint:
    """A point of the item's calibration record: corrections to add at an indication."""

    test: str
    channel: str
    unit: str
    nominal: str
    indication: str
    as_found: str
    as_left: str | None
    U: str
    k: str
    as_found_U: str | None = None
    """Only after an adjustment; `U` and `k` are then those of the as-left result."""
    dof: str | None = None
    """The effective degrees of freedom, which a budget that rests on this point must inherit."""
    scale: str | None = None
    """What is indicated, if not the item's main quantity. Release 1 did not store it."""
    function: OptionalText = ""
    range: OptionalText = ""
    conditions: OptionalText = ""


@dataclass(frozen=True)
class Kept:
    """A figure that later runs on the same item can use."""

    name: str
    value: float
    unit: str


@dataclass(frozen=True)
class Outcome:
    """A calculated run. `verdict` is None where conformity is not stated, or not established."""

    sets: tuple[SetOutcome, ...]
    verdict: Verdict | None
    as_found_verdict: Verdict | None
    statements: tuple[str, ...] = ()
    flags: tuple[Flag, ...] = ()
    record: tuple[RecordPoint, ...] = ()
    kept: tuple[Kept, ...] = ()
    marked_statements: tuple[Sentence, ...] | None = None
    """`statements` with their quantities marked. Release 1 did not store them."""
    shortfalls: tuple[Sentence, ...] = ()
    """Where less was done than the method asks for. A certificate prints them as deviations."""
    not_judged: tuple[str, ...] = ()
    """The titles of the tests and points that lack a verdict, so that the run cannot pass."""
    limited: Annotated[tuple[Limitation, ...], IF_GIVEN] = ()
    """The item's ranges that failed as left or were not tested. A pass is then not of the whole."""
    verdict_in_use: Annotated[Verdict | None, IF_GIVEN] = None
    """Of a limited calibration: that of the ranges that are left."""
    curves: Annotated[tuple[Curve, ...], IF_GIVEN] = ()
    """Those that were fitted, for the item's record."""
    format: Literal[1] = 1

    @property
    def limitations_worded(self) -> list[str]:
        return limitations_worded(self.limited)

    @property
    def adjusted(self) -> bool:
        return len(self.sets) > 1
