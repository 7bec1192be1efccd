"""A run's readings as a reviewer or an auditor reads them."""

from dataclasses import dataclass

from django.db.models import prefetch_related_objects

from budgets.models import Reading, Run
from budgets.readings.outliers import outliers_among
from budgets.runs.addresses import cell_title, series_named, test_named, unit_of
from budgets.runs.current_readings import bears_on, own_and_shared
from budgets.runs.inputs import Inputs
from labcal.units import unit_symbol


@dataclass(frozen=True)
class Logged:
    """A row with its place in words. `before` is the row that it replaced."""

    row: Reading
    where: str
    unit: str
    before: Reading | None
    counts: bool

    @property
    def sentence(self) -> str:
        if self.row.excluded:
            what = f"{self.row.text} was excluded"
        elif self.before and not self.before.excluded:
            what = f"{self.before.text} was changed to {self.row.text}"
        else:
            what = f"{self.row.text} was entered"
            what += f" in place of the excluded {self.before.text}" if self.before else ""
        reason = f": {self.row.reason.rstrip('.')}" if self.row.reason else ""
        return f"{self.where}: {what} by {self.row.entered_by}{reason}."


def reading_log(run: Run) -> list[Logged]:
    """Every row that bears on the run, oldest first, and those of points that were given up."""
    runs = list(Run.objects.filter(sitting=run.sitting_id))
    rows = [
        row
        for row in own_and_shared(run)
        if bears_on(row, run) or not any(each.measures(row.test, row.point) for each in runs)
    ]
    prefetch_related_objects(rows, "entered_by", "source__file")
    by_key = {row.pk: row for row in rows}
    replaced = {row.replaces_id for row in rows}

    def logged(row: Reading) -> Logged:
        test = test_named(run.procedure.method, row.test)
        unit = unit_symbol(unit_of(run, test, series_named(test, row.series), row.point))
        counts = not row.excluded and row.pk not in replaced
        return Logged(
            row, cell_title(run, row.cell), unit, by_key.get(row.replaces_id or 0), counts
        )

    return list(map(logged, rows))


def changes_of(run: Run) -> list[Logged]:
    """The corrections and exclusions."""
    return [entry for entry in reading_log(run) if entry.before]


def outliers_of(run: Run) -> list[str]:
    """A sentence on each reading that counts although it looks mistyped."""
    inputs = Inputs(run)
    outliers = outliers_among(inputs.readings, inputs.plan)
    return [
        f"{cell_title(run, row.cell)} is {row.text}. {outliers[row.cell]}"
        for row in inputs.readings
        if row.cell in outliers
    ]
