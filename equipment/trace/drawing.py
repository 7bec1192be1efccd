"""Where each box and line of a chain goes: the calibration on the left, its sources rightwards."""

from dataclasses import dataclass
from itertools import groupby
from statistics import fmean
from unicodedata import east_asian_width

from equipment.trace.chain import Chain, ChainLink, Node

WIDTH, HEIGHT = 250, 128
ACROSS, DOWN = 56, 22
EDGE = 4
CHARACTERS = 35


@dataclass(frozen=True, kw_only=True)
class Box:
    node: Node
    x: int
    y: int
    state: str
    """gap, loop, anchor or plain."""
    caption: str
    title: str
    lines: tuple[tuple[int, str], ...]
    """Each with the height of its baseline."""


@dataclass(frozen=True)
class Connector:
    path: str
    state: str


@dataclass(frozen=True, kw_only=True)
class Drawing:
    width: int
    height: int
    boxes: list[Box]
    lines: list[Connector]
    box_width: int = WIDTH
    box_height: int = HEIGHT


def draw(chain: Chain) -> Drawing:
    columns = [list(nodes) for _, nodes in groupby(chain.nodes, lambda node: node.level)]
    # A link that skips a column gets an empty lane there, so that it runs behind no box.
    level = {node.record.pk: node.level for node in chain.nodes}
    long = [k for k in chain.links if level[k.standard_record.pk] - level[k.record.pk] > 1]
    top = EDGE + 10 * len(long)
    tallest = max(map(len, columns))
    boxes: dict[int, Box] = {}
    for column in columns:
        arriving = {
            node.record.pk: [k for k in chain.links if k.standard_record.pk == node.record.pk]
            for node in column
        }
        column.sort(
            key=lambda n: fmean([boxes[k.record.pk].y for k in arriving[n.record.pk]] or [0])
        )
        for row, node in enumerate(column):
            y = top + round((row + (tallest - len(column)) / 2) * (HEIGHT + DOWN))
            boxes[node.record.pk] = _box(node, arriving[node.record.pk], y)
    return Drawing(
        width=len(columns) * (WIDTH + ACROSS) - ACROSS + 2 * EDGE,
        height=top + tallest * (HEIGHT + DOWN) - DOWN + EDGE,
        boxes=list(boxes.values()),
        lines=[
            _line(link, boxes, EDGE + 10 * long.index(link) if link in long else None)
            for link in chain.links
        ],
    )


def _box(node: Node, arriving: list[ChainLink], y: int) -> Box:
    record = node.record
    role = ", ".join(dict.fromkeys(link.role.replace("_", " ").capitalize() for link in arriving))
    if node.gaps or any(link.gap for link in arriving):
        state, mark = "gap", "✕ Gap"
    elif any(link.loop for link in arriving):
        state, mark = "loop", "↺ Loop"
    elif node.is_anchor:
        state = "anchor"
        mark = "✓ National institute" if record.is_national_institute else "✓ Accredited"
    else:
        state, mark = "plain", ""
    lines = [
        record.equipment.name,
        f"{record.number} · {record.calibrated_on}" if len(record.number) < 22 else record.number,
        record.laboratory,
        "; ".join(map(str, node.uncertainties)) or "No uncertainty stated",
    ]
    return Box(
        node=node,
        x=EDGE + node.level * (WIDTH + ACROSS),
        y=y,
        state=state,
        caption=_cut(" · ".join(filter(None, [mark, role or "Calibrated item"])), CHARACTERS + 2),
        title=_cut(record.equipment.asset_tag, CHARACTERS - 11),
        lines=tuple((60 + 18 * row, _cut(text, CHARACTERS)) for row, text in enumerate(lines)),
    )


def _line(link: ChainLink, boxes: dict[int, Box], lane: int | None) -> Connector:
    start, end = boxes[link.record.pk], boxes[link.standard_record.pk]
    x1, y1, x2, y2 = start.x + WIDTH, start.y + HEIGHT // 2, end.x, end.y + HEIGHT // 2
    if lane is None:
        path = f"M{x1} {y1}{_bend(x1, y1, y2)}"
    else:
        path = f"M{x1} {y1}{_bend(x1, y1, lane)}H{x2 - ACROSS}{_bend(x2 - ACROSS, lane, y2)}"
    return Connector(path, "gap" if link.gap else "loop" if link.loop else "plain")


def _bend(x: int, y1: int, y2: int) -> str:
    middle = x + ACROSS // 2
    return f"C{middle} {y1} {middle} {y2} {x + ACROSS} {y2}"


def _cut(text: str, room: int) -> str:
    """The table under the drawing has the whole text."""
    for index, character in enumerate(text):
        room -= 2 if east_asian_width(character) in "WF" else 1
        if room < 0:
            return f"{text[: index - 1]}…"
    return text
