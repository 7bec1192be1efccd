"""Up the trace graph: from one calibration to the laboratories that it finally rests on."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from equipment.history.past_schedules import PastSchedules
from equipment.models import CalibrationRecord, Equipment, Schedule, TraceLink
from labcal import units
from labcal.numbers import compact, written

Status = CalibrationRecord.Status


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """The least and greatest U among a certificate's points in one unit."""

    unit: str
    least: Decimal
    greatest: Decimal
    k: tuple[Decimal, ...]

    def __str__(self) -> str:
        span = " to ".join(dict.fromkeys(map(written, (self.least, self.greatest))))
        k = " to ".join(dict.fromkeys(compact(k, 3) for k in (self.k[0], self.k[-1])))
        return f"U = {units.with_unit(span, self.unit)} (k = {k})"


@dataclass(kw_only=True)
class Node:
    record: CalibrationRecord
    level: int
    """0 for the calibration in question, 1 for its standards, and so on."""
    gaps: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def is_anchor(self) -> bool:
        """The chain may end here: an accredited laboratory or a national institute."""
        record = self.record
        recognised = record.is_national_institute or bool(record.accreditation)
        return record.origin == record.Origin.OUTSIDE and recognised

    @property
    def uncertainties(self) -> list[Uncertainty]:
        rows: dict[str, list[tuple[Decimal, Decimal]]] = defaultdict(list)
        for point in self.record.calibration_points:
            rows[point.unit or self.record.unit].append((point.U, point.k))
        for curve in self.record.certified_curves:
            rows[curve.unit] += [(each.U, each.k) for each in curve.uncertainties]
        for resistance in self.record.resistance_points:
            if resistance.U is not None:
                rows["ohm"].append((resistance.U, resistance.k))
        return [
            Uncertainty(
                unit=unit,
                least=min(pairs)[0],
                greatest=max(pairs)[0],
                k=tuple(sorted({k for _, k in pairs})),
            )
            for unit, pairs in rows.items()
        ]


@dataclass(frozen=True, kw_only=True)
class ChainLink:
    record: CalibrationRecord
    standard_record: CalibrationRecord
    role: str
    gap: str
    """Why the standard's certificate did not cover that day; empty if it did."""
    loop: str
    """Set where an instrument turns up in its own chain."""


@dataclass(frozen=True)
class Chain:
    nodes: list[Node]
    links: list[ChainLink]

    @property
    def record(self) -> CalibrationRecord:
        return self.nodes[0].record

    @property
    def gaps(self) -> list[str]:
        return [gap for node in self.nodes for gap in node.gaps] + [
            link.gap for link in self.links if link.gap
        ]

    @property
    def loops(self) -> list[str]:
        return [link.loop for link in self.links if link.loop]

    @property
    def sources(self) -> list[CalibrationRecord]:
        """The calibration in question, and those that its values come from."""
        found = [self.record]
        for record in found:
            above = (link.standard_record for link in self.links if link.record == record)
            found += [each for each in above if passes_on_a_value(each) and each not in found]
        return found

    @property
    def breaks(self) -> list[str]:
        """The gaps, and the loops that a value goes round."""
        sources = self.sources
        circular = (
            link.loop
            for link in self.links
            if link.loop and link.record in sources and passes_on_a_value(link.standard_record)
        )
        return [*self.gaps, *circular]

    @property
    def unbroken(self) -> bool:
        return not self.breaks


def passes_on_a_value(record: CalibrationRecord) -> bool:
    """A room gauge only watches a calibration."""
    return record.equipment.use != Equipment.Use.AUXILIARY


def chain_of(record: CalibrationRecord) -> Chain:
    """Each standard's certificate as it stood on the day of use, with one query a level.

    The chain is not followed beyond a loop, where it would only go round again a year earlier.
    """
    nodes = {record.pk: Node(record=record, level=0)}
    served = {record.pk: {record.equipment_id}}
    walked: list[tuple[TraceLink, bool]] = []
    frontier, followed = {record.pk}, set[int]()
    while frontier:
        followed |= frontier
        edges = TraceLink.objects.filter(record__in=frontier).order_by("pk")
        frontier = set()
        for edge in edges.select_related("standard_record__equipment"):
            above = edge.standard_record
            nodes.setdefault(above.pk, Node(record=above, level=0))
            looped = above.equipment_id in served[edge.record_id]
            walked.append((edge, looped))
            served.setdefault(above.pk, {above.equipment_id}).update(served[edge.record_id])
            if not looped and above.pk not in followed:
                frontier.add(above.pk)
    standards_used = {edge.standard_record.equipment_id for edge, _ in walked}
    past = PastSchedules(Schedule.objects.filter(equipment__in=standards_used))
    links = [_link(nodes[e.record_id].record, e, past, looped=looped) for e, looped in walked]
    _set_levels(nodes, links)
    for pk, node in nodes.items():
        standards = [link.standard_record for link in links if link.record.pk == pk]
        _judge(node, standards if pk in followed else None)
    return Chain(sorted(nodes.values(), key=lambda node: node.level), links)


def gaps_behind(record: CalibrationRecord, item: Equipment | None = None) -> list[str]:
    """The gaps that work on `item` would have in its chain, if it rested on this record."""
    if record.origin == record.Origin.ISSUED_HERE:
        chain = chain_of(record)
        own = [each for each in chain.sources if each.equipment == item]
        if not (own and passes_on_a_value(record)):
            return chain.breaks
        loop = f"{own[0].equipment.asset_tag} is in its own chain: {record} rests on {own[0]}."
        return [*chain.breaks, loop]
    end = Node(record=record, level=1)
    _judge(end, None)
    return end.gaps


def _link(
    record: CalibrationRecord, edge: TraceLink, past: PastSchedules, *, looped: bool
) -> ChainLink:
    above, role = edge.standard_record, edge.role
    tag, day = above.equipment.asset_tag, record.calibrated_on
    gap = ""
    if above.calibrated_on > day and not edge.is_evidence:
        gap = f"Certificate {above} of {tag} is dated after its use for {record} on {day}."
    elif (above.valid_until and above.valid_until < day) or past.expired_on(above, day):
        gap = f"Certificate {above} of {tag} had expired when it was used for {record} on {day}."
    loop = (
        f"{tag} is in its own chain: it served for {record}, on which it depends." if looped else ""
    )
    return ChainLink(record=record, standard_record=above, role=role, gap=gap, loop=loop)


def _set_levels(nodes: dict[int, Node], links: list[ChainLink]) -> None:
    """The longest way up. A record is younger than those it rests on, so go by age."""
    for link in sorted(links, key=lambda link: -link.record.pk):
        above = nodes[link.standard_record.pk]
        above.level = max(above.level, nodes[link.record.pk].level + 1)


def _judge(node: Node, standards: list[CalibrationRecord] | None) -> None:
    record = node.record
    name = f"Certificate {record} of {record.equipment.asset_tag}"
    if record.status == Status.SUPERSEDED:
        node.remarks.append(f"{name} has since been amended. {record.reason}")
    elif record.status != Status.ACCEPTED:
        node.gaps.append(f"{name} is {record.get_status_display().lower()}.")
    if record.origin == record.Origin.OUTSIDE and not node.is_anchor:
        node.gaps.append(
            f"{name} comes from {record.laboratory}, which is recorded neither as accredited "
            "nor as a national institute."
        )
    traced = standards is None or any(map(passes_on_a_value, standards))
    if record.origin == record.Origin.ISSUED_HERE and not (traced or record.intrinsic_reference):
        node.gaps.append(f"{name} rests on no calibrated standard.")
    if not node.level or node.uncertainties:
        return
    # ISO/IEC 17025, A.2.3: the limits of the specification are then the source of uncertainty.
    if node.is_anchor and record.conforms and record.equipment.used_by == "specification":
        node.remarks.append(f"{name} states conformity, so its specification is its uncertainty.")
    else:
        node.gaps.append(f"{name} has no uncertainty on record.")
