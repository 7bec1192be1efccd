"""The tables of a DCC as a person would see them, however the file has cut them up."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from equipment.dcc.columns import DccColumn, read_columns
from equipment.dcc.xml import Element, content, find_all, ref_types, text

_DIRECTION = re.compile(
    r"\b(up|down)(wards?)?\b|\b((in|de)creasing|(a|de)scending|rising|falling|(auf|ab)wärts"
    r"|(auf|ab)?steigend\w*|fallend\w*)\b"
)
_CHANNEL = re.compile(r"\b(ch|channel|kanal|probe|sensor|fühler|input|range|\w*bereich)(\b|\d)")
_FIGURE = re.compile(r"[+−-]?[0-9]+([.,][0-9]+)?")


@dataclass(frozen=True, kw_only=True)
class DccTable:
    title: str
    columns: tuple[DccColumn, ...]
    circumstances: tuple[DccColumn, ...] = ()
    """Its influence conditions, among which may be a frequency or a range."""
    marks: tuple[str, ...] = ()
    measurement: int = 0
    """The place of its `measurementResult` in the file."""
    measurement_name: str = ""
    is_as_found: bool = False
    channel: str = ""
    function: str = ""

    @property
    def length(self) -> int:
        return max(column.length for column in self.columns)


def before_adjustment(element: Element) -> list[Element]:
    return [
        each
        for each in find_all(element, ".//dcc:influenceCondition")
        if (text(each, "dcc:status") or text(each, "dcc:state")).startswith("before")
    ]


def read_tables(root: Element, notes: list[str], *, as_written: bool) -> tuple[DccTable, ...]:
    """Unless they are taken `as_written`, lists of one point or one column are put together."""
    tables: list[DccTable] = []
    items = _items(root)
    for at, element in enumerate(find_all(root, "dcc:measurementResults/dcc:measurementResult")):
        blank = DccTable(
            title="", columns=(), measurement=at, measurement_name=content(element, "dcc:name")
        )
        stages = {
            False: find_all(element, "dcc:results/dcc:result"),
            True: before_adjustment(element),
        }
        for is_as_found, blocks in stages.items():
            stage = replace(blank, is_as_found=is_as_found)
            found = [table for each in blocks for table in _in_block(each, stage, items, notes)]
            tables += found if as_written else _rows_joined(_columns_joined(found))
    return tuple(tables)


def _items(root: Element) -> dict[str, str]:
    """Names by id, if the results are of several items, such as the pieces of a set."""
    referred = {
        name
        for each in find_all(root, "dcc:measurementResults//*[@refId]")
        for name in each.get("refId", "").split()
    }
    names = {
        item.get("id", ""): content(item, "dcc:name")
        for item in find_all(root, "dcc:administrativeData/dcc:items//dcc:item")
        if item.get("id") in referred
    }
    if len(names) < 2:
        return {}
    taken = list(names.values())
    return {
        key: n if n and taken.count(n) == 1 else f"{n} {key}".strip() for key, n in names.items()
    }


def _in_block(
    block: Element, blank: DccTable, items: dict[str, str], notes: list[str]
) -> Iterator[DccTable]:
    name = content(block, "dcc:name") or f"Line {block.sourceline}"
    if not (holders := _holders(block)):
        notes.append(f"“{name}” was not used: it holds no quantities.")
    for holder in holders:
        quantities = find_all(holder, "dcc:quantity")
        around = [holder, *holder.iterancestors()]
        titles = (content(each, "dcc:name") for each in around[: around.index(block)])
        referred = (each.get("refId", "") for each in (*quantities, *around))
        yield replace(
            blank,
            title=", ".join([*filter(None, titles)][::-1]) or name,
            columns=tuple(column for each in quantities for column in read_columns(each)),
            circumstances=tuple(_circumstances([*quantities, *around])),
            marks=(*ref_types(holder), *ref_types(block)),
            channel=_marker(holder, "channel") or next(filter(None, map(items.get, referred)), ""),
            function=_marker(holder, "function"),
        )


def _holders(block: Element) -> list[Element]:
    """The lists in a result or condition that hold quantities, leaving out their metadata."""
    found, waiting = [], find_all(block, "dcc:data")
    while waiting:
        holder = waiting.pop(0)
        waiting[:0] = find_all(holder, "dcc:list")
        if find_all(holder, "dcc:quantity"):
            found.append(holder)
    return found


def _circumstances(elements: list[Element]) -> Iterator[DccColumn]:
    for element in elements:
        for condition in find_all(element, "dcc:influenceConditions/dcc:influenceCondition"):
            if len(quantities := find_all(condition, "dcc:data/dcc:quantity")) == 1:
                column = read_columns(quantities[0])[0]
                marks = (*ref_types(condition), *column.marks)
                yield replace(column, name=content(condition, "dcc:name"), marks=marks)


def _marker(holder: Element, ref_type: str) -> str:
    markers = find_all(holder, "dcc:measurementMetaData/dcc:metaData", ref_type)
    return content(markers[0], "dcc:declaration") if markers else ""


def _columns_joined(tables: list[DccTable]) -> list[DccTable]:
    """Some files give each column a list or a result of its own."""
    if len(tables) < 2 or len({(len(t.columns), t.length, t.channel) for t in tables}) > 1:
        return tables
    if len(tables[0].columns) > 1:
        return tables
    columns = tuple(
        replace(column, name=column.name or table.title, marks=column.marks or table.marks)
        for table in tables
        for column in table.columns
    )
    return [replace(tables[0], title=tables[0].measurement_name or "Results", columns=columns)]


def _rows_joined(tables: list[DccTable]) -> list[DccTable]:
    """A list for each point, or one for the way up and one for the way down, make one table."""
    series: dict[object, list[DccTable]] = {}
    for at, table in enumerate(tables):
        series.setdefault(_series(table) or at, []).append(table)
    return [_joined(parts) for parts in series.values()]


def _series(table: DccTable) -> object:
    """What the parts of one table have in common, or None for a table that is whole."""
    title, directions = _DIRECTION.subn("", table.title.casefold())
    if (table.length > 1 and not directions) or any(
        c.length != table.length for c in table.columns
    ):
        return None
    if table.length == 1 and not _CHANNEL.search(title):
        title = _FIGURE.sub("", title)
    columns = tuple(
        (_FIGURE.sub("", c.name), c.marks, len(c.alternatives))
        for c in (*table.columns, *table.circumstances)
    )
    return tuple(re.findall(r"[\w*•]+", title)), table.channel, table.function, columns


def _joined(parts: list[DccTable]) -> DccTable:
    whole = parts[0]
    if len(parts) == 1:
        return whole
    whole = replace(whole, circumstances=_for_each_row(whole))
    for part in parts[1:]:
        whole = replace(
            whole,
            columns=tuple(map(DccColumn.followed_by, whole.columns, part.columns)),
            circumstances=tuple(
                map(DccColumn.followed_by, whole.circumstances, _for_each_row(part))
            ),
        )
    return whole


def _for_each_row(table: DccTable) -> tuple[DccColumn, ...]:
    return tuple(each.stretched(table.length) for each in table.circumstances)
