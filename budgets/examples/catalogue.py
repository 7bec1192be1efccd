"""The worked examples in catalogue.toml."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Example:
    """Figures are found by their dotted path in the answer, or are formulas to compute."""

    kind: str
    key: str
    title: str
    source: str
    published: Mapping[str, str] = field(default_factory=dict)
    computed: Mapping[str, str] = field(default_factory=dict)
    within: Mapping[str, float] = field(default_factory=dict)
    document: Mapping[str, object] = field(default_factory=dict)
    note: str = ""


@cache
def examples() -> tuple[Example, ...]:
    kinds = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return tuple(
        Example(kind, key, **table) for kind, keys in kinds.items() for key, table in keys.items()
    )
