"""Reading a budget document from the bytes of a JSON or TOML file."""

import json
import re
import tomllib
from collections.abc import Sequence

from budgets.engine.limits import MAX_FILE_BYTES
from labcal.errors import Refusal
from labcal.readers.decoding import decode
from labcal.readers.options import Unclear


def read_document(content: bytes) -> dict[str, object]:
    """The content decides the format, whatever the file is called."""
    if len(content) > MAX_FILE_BYTES:
        raise Refusal(f"A budget file is limited to {MAX_FILE_BYTES // 10**6} MB.")
    try:
        text = decode(content).lstrip("\ufeff").rstrip("\x1a")
    except Unclear:
        raise Refusal("The file does not state its encoding. Save it as UTF-8.") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise Refusal("The file is empty.")
    is_json = re.match(r"\s*(\{|\[\s*[{\]\d])", text) or re.search(r'"model"\s*:', text)
    try:
        document = json.loads(text, object_pairs_hook=_once) if is_json else tomllib.loads(text)
    except Refusal:
        raise
    except RecursionError:
        raise Refusal("The file is nested too deeply to be a budget.") from None
    except ValueError as error:
        raise Refusal(f"The file is not valid {'JSON' if is_json else 'TOML'}: {error}.") from None
    if not isinstance(document, dict):
        raise Refusal("The file must hold one budget with keys and values, not a list.")
    return document


def _once(pairs: Sequence[tuple[str, object]]) -> dict[str, object]:
    """JSON readers keep the last of two equal keys, which would drop a figure unnoticed."""
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise Refusal(f"The key {key[:60]!r} is given twice in one table.")
        table[key] = value
    return table
