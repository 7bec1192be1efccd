"""How the tables of a DCC belong together: before and after an adjustment, or as channels."""

from collections import Counter
from dataclasses import replace

from equipment.analysis.history import Point
from equipment.standards.dcc_points import TablePoints
from labcal import units


def with_as_found(read: list[TablePoints], notes: list[str]) -> list[TablePoints]:
    tables = [each for each in read if not each.table.is_as_found]
    for before in (each for each in read if each.table.is_as_found):
        for index, after in enumerate(tables):
            if points := _adjusted(before, after):
                tables[index] = replace(after, points=points)
                break
        else:
            notes.append(
                f"“{before.table.title}” was not used: its points before the adjustment do not "
                "match those after it, so the adjustment will count as drift."
            )
    return tables


def _adjusted(before: TablePoints, after: TablePoints) -> tuple[Point, ...]:
    """The as-left points with the as-found corrections, if both tables are of the same points."""
    places = {(each.table.measurement, each.table.channel) for each in (before, after)}
    if len(places) > 1 or len(before.points) != len(after.points):
        return ()
    references = [float(point.reading + point.correction) for point in after.points]
    points = []
    for old, new, reference in zip(before.points, after.points, references, strict=True):
        if (old.unit, old.key) != (new.unit, new.key) or new.as_found is not None:
            return ()
        earlier = float(old.reading + old.correction)
        nearest = min(abs(other - earlier) for other in references)
        # A point visited on the way up and again on the way down is nearly its own neighbour.
        if abs(reference - earlier) > nearest + (max(references) - min(references)) / 50:
            return ()
        points.append(replace(new, as_found=old.correction, as_found_U=old.U))
    return tuple(points)


def told_apart(tables: list[TablePoints], notes: list[str]) -> list[TablePoints]:
    """Two unmarked tables of one kind may be two probes: never mix their points."""
    told = []
    titles = Counter(each.table.title for each in tables)
    for number, each in enumerate(tables, 1):
        table, points = each.table, each.points
        if sum(_overlap(each, other) for other in tables) > 1:
            numbered = f"{table.measurement_name} {number}".strip()
            name = table.title if titles[table.title] == 1 else numbered
            points = tuple(replace(p, channel=f"{p.channel} {name}".strip()) for p in points)
            notes.append(
                f"“{table.title}” shares its range with another table: it is channel "
                f"{points[0].channel}."
            )
        told.append(replace(each, points=points))
    return told


def _overlap(a: TablePoints, b: TablePoints) -> bool:
    if {(p.channel, p.key) for p in a.points}.isdisjoint((p.channel, p.key) for p in b.points):
        return False
    unit, other = a.points[0].unit, b.points[0].unit
    if not units.convertible(unit, other):
        return False
    ours = [
        units.convert(p.reading, p.unit, unit) for p in a.points if units.convertible(p.unit, unit)
    ]
    theirs = [
        units.convert(p.reading, p.unit, unit) for p in b.points if units.convertible(p.unit, unit)
    ]
    return min(ours) <= max(theirs) and min(theirs) <= max(ours)
