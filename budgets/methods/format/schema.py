"""A procedure, as its TOML file describes it. docs/procedures.md is the reference."""

from typing import Literal, Self

from pydantic import Field, model_validator

from budgets.engine.rules import RuleName
from budgets.methods.format.budget_schema import WHEN, Budget, Limit
from budgets.methods.format.choices import check_choices, choices_in
from budgets.methods.format.datasheet import Row
from budgets.methods.format.fields import Condition, Formula, Name, Named, Part, Prose, Text, Unit
from budgets.methods.format.fit_schema import Fit
from budgets.methods.format.setup_schema import (
    GOES_WITH,
    UNIT,
    Declared,
    Parameter,
    Role,
    RunInput,
    Schedule,
)
from budgets.methods.outcome import ResultKind
from equipment.analysis.range_keys import function_identity
from equipment.analysis.ranges import MAX_POINTS, DatasheetRow

Per = Literal["point", "test"]


class Lookup(Part):
    role: Name = Field(title="Role")
    at: Formula = Field(
        "point",
        title="Looked up at",
        description="In the unit in which the role is read.",
        min_length=1,
    )


class Point(Part):
    value: Formula = Field(title="Nominal value", min_length=1)
    label: Text = Field("", title="Position or label")
    when: Condition = Field("", title="Only when")
    required: bool = Field(True, title="Required")
    within: Formula = Field("", title="May differ by")
    skippable: bool = Field(
        False, title="May be skipped", description="Offered, but left out if it is not read."
    )


class Series(Named):
    unit: Unit = Field("", title="Unit", description=UNIT)
    entered_in: Unit = Field(
        "", title="Entered in", description="If its display has another unit. It is converted."
    )
    least: int = Field(1, title="Least readings", ge=0, le=1000)
    recommended: int | None = Field(
        None,
        title="Recommended readings",
        description="Fewer are flagged for the reviewer and printed on the certificate.",
        ge=1,
        le=1000,
    )
    count: int | None = Field(None, title="Cells offered", ge=1, le=1000)
    shared: bool = Field(
        False, title="Shared", description="Read once for all items and channels of a sitting."
    )
    goes_with: Text = Field("", title="Only with the role", description=GOES_WITH)
    report: bool = Field(False, title="Print each reading")
    expected: Formula = Field("", title="Expected value", description="Helps to spot outliers.")
    choices: Text = Field(
        "", title="Choices", description="Words in place of numbers, such as: Enters; Sticks."
    )
    passing: Text = Field("", title="Choices that pass", description="Without any, none is judged.")

    @model_validator(mode="after")
    def _words_or_numbers(self) -> Self:
        check_choices(self.words, self.passing_words)
        if self.choices and (not self.words or self.unit or self.entered_in or self.expected):
            raise ValueError("choices are words, without a unit or an expected value")
        return self

    @property
    def words(self) -> tuple[str, ...]:
        return choices_in(self.choices)

    @property
    def passing_words(self) -> tuple[str, ...]:
        return choices_in(self.passing)

    @property
    def full(self) -> int:
        """How many readings the method asks for."""
        return self.recommended or self.least


class Figure(Named):
    """A named formula. Rows that share a name are its cases."""

    unit: Unit = Field("", title="Unit", description=UNIT)
    when: Condition = Field("", title="When", description=WHEN)
    formula: Formula = Field(title="Formula", min_length=1)
    report: bool = Field(False, title="On the certificate")
    decimals: int | None = Field(None, title="Decimals", ge=0, le=12)
    keep: bool = Field(False, title="Keep for later runs")
    optional: bool = Field(
        False, title="Optional", description="Left out if what it needs is not given."
    )


class TestFigure(Figure):
    per: Per = Field("point", title="For each")
    meaning: Literal["other", "reference", "indication"] = Field("other", title="Stands for")


class Check(Named):
    """A comparison that must hold, without regard to uncertainty."""

    unit: Unit = Field("", title="Unit", description=UNIT)
    when: Condition = Field("", title="Only when")
    require: Condition = Field(title="Requirement", min_length=1)
    otherwise: Literal["fail", "breach", "shortfall"] = Field(
        "fail",
        title="Otherwise",
        description="The item fails; the run needs a deviation; or it is only flagged and printed.",
    )
    optional: bool = Field(
        False, title="Optional", description="Left out if what it needs is not given."
    )


class TestCheck(Check):
    per: Per = Field("point", title="For each")


class Test(Named):
    instructions: Prose = Field("", title="Instructions")
    note: Prose = Field("", title="Note", description="Printed under its results.")
    unit: Unit = Field("", title="Unit", description="Of its points and its result.")
    datasheet: bool = Field(
        False, title="Points from the datasheet", description="Each in the unit of its row."
    )
    or_datasheet: bool = Field(
        False, title="A datasheet may replace its points", description="Such as a model's."
    )
    function: Text = Field(
        "", title="Function of the item", description="Such as humidity, if it has several."
    )
    point_label: Text = Field("Nominal", title="Heading of the points", min_length=1)
    label_heading: Text = Field("Position", title="Heading of their labels", min_length=1)
    optional: bool = Field(False, title="Optional", description="May be left without points.")
    per_channel: bool = Field(False, title="Each channel separately")
    least_points: int = Field(1, title="Least points", ge=1, le=500)
    ascending: bool = Field(False, title="Points in ascending order")
    order: tuple[Name, ...] = Field(
        (), title="Reading order", description="Series names; repeated until all are read."
    )
    sweep: bool = Field(
        False, title="Sweep", description="Each series passes over all points, up then down."
    )
    rule: RuleName = Field("simple", title="Decision rule")
    r: Formula = Field("", title="Guard band / U")
    min_probability: Formula = Field("", title="Least probability of conformity")
    limits_at: Literal["indication", "reference"] = Field(
        "indication", title="Limits follow the", description="A sensor's class: the reference."
    )
    informative: bool = Field(
        False, title="For information", description="The item can pass where it has no limit."
    )
    judged: Text = Field(
        "",
        title="Judged without a budget",
        description="The series or figure to whose every value the limits apply.",
    )
    judged_as: Literal["value", "error"] = Field(
        "value", title="It is", description="A tolerance lies around the point, or around zero."
    )
    record: bool = Field(True, title="Results enter the item's record")
    points: tuple[Point, ...] = Field((), title="Points", max_length=500)
    series: tuple[Series, ...] = Field(title="Series of readings", min_length=1, max_length=50)
    standards: tuple[Lookup, ...] = Field((), title="Standards used")
    figures: tuple[TestFigure, ...] = Field((), title="Figures", max_length=100)
    budget: Budget | None = Field(None, title="Budget")
    fit: Fit | None = Field(None, title="Fitted curve")
    limits: tuple[Limit, ...] = Field((), title="Limits of the result", max_length=50)
    checks: tuple[TestCheck, ...] = Field((), title="Checks", max_length=50)

    @property
    def by_function(self) -> bool:
        """Whether the item's figures here are those of another function than its main one."""
        return self.datasheet or bool(self.function)

    @property
    def result_kind(self) -> ResultKind | None:
        """Of what the limits apply to."""
        return self.budget.kind if self.budget else self.judged_as if self.judged else None

    @property
    def judged_title(self) -> str:
        named = (*self.series, *self.figures)
        return next((each.title for each in named if each.name == self.judged), "")

    @property
    def without_uncertainty(self) -> bool:
        return not self.budget and (bool(self.judged) or any(s.choices for s in self.series))

    @property
    def result_unit(self) -> str:
        """Empty for the procedure's."""
        return (self.budget.unit if self.budget else "") or self.unit


class Method(Part):
    """A whole procedure."""

    format: Literal[1, 2] = Field(title="Format")
    title: Text = Field(title="Title", min_length=1)
    kind: Text = Field("", title="Kind of instrument", description="Used to suggest it.")
    purpose: Literal["calibration", "check"] = Field("calibration", title="Purpose")
    summary: Prose = Field("", title="Summary", description="Printed as the method.")
    intrinsic_reference: Text = Field(
        "",
        title="Reference that the method realises",
        description="Such as the ice point. Only then is a result without a standard traceable.",
    )
    instructions: Prose = Field("", title="Instructions")
    unit: Unit = Field(title="Unit", description="Formulas see the item in it.", min_length=1)
    use_item_unit: bool = Field(
        False,
        title="Work in the item's own unit",
        description="Any unit of the same kind. Write fixed quantities with unit.zero, unit.step.",
    )
    thermocouple_type: Text = Field(
        "",
        title="Parameter that chooses the thermocouple",
        description="For thermocouple_emf and thermocouple_temperature.",
    )
    schedules: tuple[Schedule, ...] = Field((), title="Default schedules")
    inspection: tuple[Named, ...] = Field((), title="Inspection", max_length=50)
    conditions: tuple[RunInput, ...] = Field((), title="Conditions", max_length=50)
    parameters: tuple[Parameter, ...] = Field((), title="Parameters", max_length=50)
    properties: tuple[Declared, ...] = Field((), title="Properties of the item", max_length=50)
    history: tuple[Declared, ...] = Field((), title="Figures from earlier runs", max_length=50)
    roles: tuple[Role, ...] = Field((), title="Standards and auxiliary equipment", max_length=20)
    figures: tuple[Figure, ...] = Field((), title="Figures of the whole run", max_length=100)
    checks: tuple[Check, ...] = Field((), title="Checks of the whole run", max_length=50)
    tests: tuple[Test, ...] = Field(title="Tests", min_length=1, max_length=20)
    datasheet: tuple[Row, ...] = Field((), title="Datasheet", max_length=MAX_POINTS)

    @property
    def takes_datasheet(self) -> bool:
        return any(test.datasheet for test in self.tests)

    @property
    def accepts_datasheet(self) -> bool:
        return any(test.datasheet or test.or_datasheet for test in self.tests)

    def follows_points(self, role: Role) -> bool:
        """Whether formulas see that standard in the unit of each point, and not in the run's."""
        tests = (test for test in self.tests if test.by_function)
        return not role.unit and any(s.role == role.name for t in tests for s in t.standards)

    def rows_of(self, test: Test) -> list[DatasheetRow]:
        """The datasheet's rows of the test's function, or else those that no other test takes."""
        taken = {function_identity(t.function) for t in self.tests if t.datasheet and t.function}
        own = function_identity(test.function)
        rows = ((row, function_identity(row.function)) for row in self.datasheet if test.datasheet)
        return [row for row, function in rows if (function if function in taken else "") == own]
