"""All that a page or a PDF shows of one budget. It computes nothing: the answer is a given."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from budgets.calculator import charts, presentation
from budgets.calculator.charts import fishbone
from budgets.calculator.presentation import Figure, InputLine
from budgets.engine.results import Result
from labcal.numbers import MINUS, compact
from labcal.plots.drawing import Picture


@dataclass(frozen=True)
class Display:
    document: Mapping[str, object]
    result: Result

    @property
    def headline(self) -> str:
        return presentation.headline(self.result)

    @property
    def coverage(self) -> str:
        return presentation.coverage_text(self.result)

    @property
    def rows(self) -> list[InputLine]:
        return presentation.rows(self.result)

    @property
    def summary(self) -> list[Figure]:
        return presentation.summary(self.result)

    @property
    def decision(self) -> list[Figure]:
        return presentation.decision_summary(self.result)[1:]

    @property
    def statement(self) -> str:
        decision = self.result.decision
        return re.sub(r"(?<= )-(?=\d)", MINUS, decision.statement) if decision else ""

    @property
    def simulation(self) -> list[Figure]:
        simulated = self.result.monte_carlo
        return presentation.simulation_summary(self.result, simulated) if simulated else []

    @property
    def correlations(self) -> list[str]:
        pairs = self.document.get("correlations")
        if not isinstance(pairs, list | tuple):
            return []
        return [f"r({pair['a']}, {pair['b']}) = {compact(pair['r'], 4)}" for pair in pairs]

    @cached_property
    def contribution_chart(self) -> Picture | None:
        return charts.contribution_chart(self.result)

    @cached_property
    def histogram(self) -> Picture | None:
        simulated = self.result.monte_carlo
        return charts.histogram_chart(self.result, simulated) if simulated else None

    @cached_property
    def limits_chart(self) -> Picture | None:
        return charts.limits_chart(self.result)

    @cached_property
    def fishbone(self) -> Picture | None:
        return fishbone(self.result)
