"""All that the certificate's template shows, prepared from a snapshot."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from certificates.document.annex import Annex, annex_of
from certificates.document.tables import FigureLine, SetTest, set_lines, set_test
from certificates.document.typography import Typesetter, in_own_direction
from certificates.document.units import fitted_statement, in_fitting_units
from certificates.snapshot import accreditation, wording
from certificates.snapshot.model import Item, ItemRange, Party, Snapshot, Standard
from labcal.pdf import qr_address
from labcal.sentences import worded


@dataclass(frozen=True)
class SetStage:
    title: str
    tests: list[SetTest]
    lines: list[FigureLine]


class CertificateLayout:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        unmarked = snapshot.results.marked_statements is None
        self.setter = Typesetter(snapshot.design.decimal_sign, unmarked)
        self.laboratory = _directed(snapshot.laboratory)
        self.customer = _directed(snapshot.customer)
        self.traceability = wording.traceability(snapshot)
        self.untraced = wording.traceability_in_brief(snapshot)
        self.not_accredited = wording.not_accredited(snapshot)
        self.is_accredited = accreditation.is_accredited(snapshot)
        self.outside_scope = accreditation.outside_scope(snapshot.results)
        self.limitations = wording.limitations(snapshot.results)
        self.no_uncertainty = wording.no_uncertainty(snapshot)
        self.informative = wording.informative(snapshot)

    @property
    def identity(self) -> list[tuple[str, str]]:
        item = self.snapshot.item
        return _not_empty(
            ("Manufacturer", item.manufacturer),
            ("Model", item.model),
            ("Serial number", item.serial),
            ("Asset tag", item.asset_tag),
        )

    @property
    def circumstances(self) -> list[tuple[str, str]]:
        work, due = self.snapshot.work, self.snapshot.agreed_due
        purpose = self.snapshot.method.purpose
        days = dict.fromkeys([str(work.started), str(work.finished)])
        return _not_empty(
            ("Order", work.order),
            (f"Place of {purpose}", wording.place_of_work(self.snapshot)),
            ("Date of receipt", str(work.received or "")),
            (f"Date of {purpose}", " to ".join(days)),
            (f"Next {purpose}", f"{due}, as agreed with the customer" if due else ""),
        )

    @cached_property
    def item(self) -> list[tuple[str, str]]:
        item, work = self.snapshot.item, self.snapshot.work
        only = item.ranges[0] if item.ranges else item
        span, resolution = ("", "") if self.ranges else self._figures(only)
        return _not_empty(
            ("Function", item.ranges[0].function if len(item.ranges) == 1 else ""),
            ("Range", span),
            ("Resolution", resolution),
            ("Model data", item.model_revision),
            ("Firmware", item.firmware),
            ("Condition", item.condition),
            ("Inspection", wording.inspection(work)),
            ("Adjustment", work.adjustment or self._adjustment),
        )

    @cached_property
    def ranges(self) -> list[tuple[str, ...]]:
        """Headings and rows, if the item has several ranges. Empty columns are left out."""
        rows, lines = self.snapshot.item.ranges, []
        for _, own in groupby(rows if len(rows) > 1 else (), lambda row: row.function):
            for number, row in enumerate(own):
                span, resolution = self._figures(row)
                function = "" if number else row.function
                lines.append((function, row.name, span, row.conditions, resolution))
        headings = ("Function", "Range", "Extent", "Conditions", "Resolution")
        columns = (column for column in zip(headings, *lines, strict=True) if any(column[1:]))
        return list(zip(*columns, strict=True))

    def _figures(self, of: Item | ItemRange) -> tuple[str, str]:
        low, high, resolution = (
            text and self.setter.quantity(text, of.unit)
            for text in (of.minimum, of.maximum, of.resolution)
        )
        span = " to ".join(dict.fromkeys([low, high])) if low else f"up to {high}"
        return span if high else low and f"from {low}", resolution

    @cached_property
    def standards(self) -> list[Standard]:
        """Each standard once for each of its certificates, with all the roles that it had."""
        roles: dict[Standard, dict[str, None]] = {}
        for each in self.snapshot.standards:
            roles.setdefault(each.model_copy(update={"role": ""}), {})[each.role] = None
        return [each.model_copy(update={"role": "; ".join(own)}) for each, own in roles.items()]

    @property
    def _adjustment(self) -> str:
        if self.snapshot.results.adjusted:
            return "The item was adjusted. Results are given as found and as left."
        return "None. The results are both as found and as left."

    @property
    def deviations(self) -> list[str]:
        """Never marked by pattern, which would reach what users typed."""
        work, setter = self.snapshot.work, Typesetter(self.setter.decimal_sign)
        marked = work.marked_deviations or [()] * len(work.deviations)
        return list(map(setter.prose, work.deviations, marked))

    @cached_property
    def conditions(self) -> list[FigureLine]:
        work = self.snapshot.work
        figures = set_lines([*work.conditions, *work.parameters], [], self.setter)
        return figures + [
            FigureLine(each.label, each.text, in_words=True) for each in work.particulars
        ]

    @property
    def stages(self) -> list[SetStage]:
        results, plots = self.snapshot.results, self.snapshot.design.plots
        fitted = map(in_fitting_units, results.stages)
        return [
            SetStage(
                title=results.stage_title(stage),
                tests=[set_test(table, self.setter, plots=plots) for table in stage.tables],
                lines=set_lines(stage.figures, stage.checks, self.setter),
            )
            for stage in (results.stages if self.snapshot.is_of_release_1 else fitted)
        ]

    @property
    def partly_repeated(self) -> bool:
        rows = [sum(len(t.rows) for t in stage.tables) for stage in self.snapshot.results.stages]
        return rows[-1] < rows[0]

    @cached_property
    def uncertainty(self) -> str:
        has_budgets = any(True for _ in self.snapshot.results.budgets())
        sentence = wording.UNCERTAINTY
        return self.setter.prose(worded(sentence), sentence) if has_budgets else ""

    @cached_property
    def findings(self) -> list[str]:
        return wording.findings(self.snapshot.results)

    @property
    def statements(self) -> list[str]:
        results = self.snapshot.results
        marked = results.marked_statements or ((),) * len(results.statements)
        if not self.snapshot.is_of_release_1:
            marked = tuple(fitted_statement(each, results.stages) for each in marked)
        return list(map(self.setter.prose, results.statements, marked))

    @property
    def replacement(self) -> str:
        amendment = self.snapshot.amendment
        return wording.replacement(amendment) if amendment else ""

    @property
    def signing_time(self) -> str:
        return wording.signing_time(self.snapshot.issue) if self.snapshot.issue else ""

    @property
    def created(self) -> str:
        issue = self.snapshot.issue
        return issue.signed_at.isoformat(timespec="seconds") if issue else ""

    @property
    def qr(self) -> str:
        return qr_address(self.snapshot.issue.verification_url) if self.snapshot.issue else ""

    @cached_property
    def annex(self) -> Annex | None:
        wanted = self.snapshot.design.budget_annex
        return annex_of(self.snapshot, self.setter) if wanted else None


def _directed(party: Party) -> Party:
    lines = [in_own_direction(line) for line in party.address.splitlines() if line.strip()]
    return party.model_copy(
        update={"name": in_own_direction(party.name), "address": "\n".join(lines)}
    )


def _not_empty(*facts: tuple[str, str]) -> list[tuple[str, str]]:
    return [(label, value) for label, value in facts if value]
