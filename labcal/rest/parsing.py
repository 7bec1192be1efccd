"""Reading JSON bodies strictly, so that no view meets what a database or a float cannot hold."""

import json
import math
from collections.abc import Iterable, Mapping
from typing import IO, Any, Self

from django.http import Http404
from rest_framework.exceptions import NotAcceptable
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import JSONParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from labcal.errors import Refusal
from labcal.models.fields import require_storable

DEEPEST_NESTING = 40
_TOO_DEEP = f"The body is nested more than {DEEPEST_NESTING} levels deep."
_LARGEST_INTEGER = 2**63 - 1


class WrittenNumber(float):
    """A JSON number that remembers its digits, so that a reading of 50.10 does not become 50.1."""

    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text)
        number.text = text
        return number

    def __str__(self) -> str:
        return self.text


class StrictJSONParser(JSONParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        try:
            body = json.loads(
                stream.read(),
                parse_float=WrittenNumber,
                parse_int=_integer,
                object_pairs_hook=_without_repeats,
            )
        except RecursionError as error:
            raise Refusal(_TOO_DEEP) from error
        except (json.JSONDecodeError, UnicodeDecodeError) as error:
            raise Refusal(f"The body is not JSON in UTF-8: {error}.") from error
        _check(body, "", 0)
        return body


class LenientNegotiation(DefaultContentNegotiation):
    """A route has one kind of answer, so a file is given whatever the client says it accepts."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        try:
            return super().select_renderer(request, renderers, format_suffix)
        except (NotAcceptable, Http404):
            renderer = next(iter(renderers))
            return renderer, renderer.media_type


def _integer(text: str) -> int:
    # Any longer, it is refused by its field's name; Python will not convert thousands of digits.
    return int(text[:30])


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for key, value in pairs:
        require_storable(key, None)
        if key in members:
            raise Refusal("The key is given twice.", field=key)
        members[key] = value
    return members


def _check(value: object, path: str, depth: int) -> None:
    field = path[1:] or None
    if isinstance(value, dict | list):
        if depth >= DEEPEST_NESTING:
            raise Refusal(_TOO_DEEP)
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            _check(member, f"{path}.{key}", depth + 1)
    elif isinstance(value, float) and not math.isfinite(value):
        raise Refusal("Give a finite number.", field=field)
    elif isinstance(value, int) and abs(value) > _LARGEST_INTEGER:
        raise Refusal("The number has too many digits. Write it with an exponent.", field=field)
    else:
        require_storable(value, field)
