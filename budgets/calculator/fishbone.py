"""The cause-and-effect diagram: a bone for each group of inputs, pointing at the result."""

from budgets.engine.results import Contribution, Result
from labcal.numbers import fixed
from labcal.plots.drawing import ACCENT, MUTED, Drawing, Line, Picture, shortened

MOST_BONES = 8
MOST_CAUSES = 8
_ROW = 20
_BONE_WIDTH = 215
_SLANT = 0.25


def fishbone(result: Result) -> Picture | None:
    bones = _bones(result)
    if not bones:
        return None
    above, below = (
        44 + _ROW * max(map(len, side)) if side else 16
        for side in (list(bones.values())[::2], list(bones.values())[1::2])
    )
    end = _BONE_WIDTH * ((len(bones) + 1) // 2) + 60
    drawing = Drawing(max(500, end + 70), above + below)
    drawing.draw(Line(width=2), [(10, above), (end, above)])
    drawing.draw(Line(width=2), [(end - 9, above - 5), (end, above), (end - 9, above + 5)])
    drawing.text((end + 6, above + 4), "Result", bold=True)
    for place, (group, causes) in enumerate(bones.items()):
        foot, side = _BONE_WIDTH * (place // 2 + 1) + 35, 1 if place % 2 else -1
        reach = _ROW * len(causes) + 18
        tip = (foot - _SLANT * reach, above + side * reach)
        drawing.draw(Line(ACCENT, 1.6), [(foot, above), tip])
        label = (tip[0] + 16, tip[1] + (16 if side > 0 else -7))
        drawing.text(label, shortened(group, 26), "end", ACCENT, bold=True)
        for row, cause in enumerate(causes, 1):
            x, y = foot - _SLANT * _ROW * row, above + side * _ROW * row
            drawing.draw(Line(MUTED), [(x - 14, y), (x, y)])
            drawing.text((x - 18, y + 4), cause, "end")
    description = "; ".join(f"{group}: {', '.join(causes)}" for group, causes in bones.items())
    return drawing.picture("Cause and effect", description)


def _bones(result: Result) -> dict[str, list[str]]:
    """Without groups of their own, inputs are grouped by the type of their evaluation."""
    rows = [row for row in result.contributions if row.source.distribution != "constant"]
    grouped = any(row.source.group for row in rows)
    groups: dict[str, list[Contribution]] = {}
    for row in rows:
        evaluation = "Type A" if row.source.distribution == "type_a" else "Type B"
        group = row.source.group or ("Other" if grouped else evaluation)
        is_full = group not in groups and len(groups) >= MOST_BONES - 1
        groups.setdefault("Other" if is_full else group, []).append(row)
    return {group: _causes(members) for group, members in groups.items()}


def _causes(rows: list[Contribution]) -> list[str]:
    """The largest lies nearest to the spine."""
    rows = sorted(rows, key=lambda row: -abs(row.share))
    causes = [
        f"{shortened(row.source.description or row.name, 24)} {fixed(100 * row.share, 0)} %"
        for row in rows[:MOST_CAUSES]
    ]
    return causes + [f"{len(rows) - MOST_CAUSES} more"] * (len(rows) > MOST_CAUSES)
