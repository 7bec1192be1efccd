"""What operations share in the OpenAPI document: errors, safe retries, and files as answers."""

from typing import Any

from drf_spectacular.plumbing import get_lib_doc_excludes
from drf_spectacular.types import OpenApiTypes

from labcal.rest.idempotency import HEADER, KEPT_FOR, KEY_PATTERN
from labcal.rest.serializers import Body, EditableSerializer, RecordSerializer
from labcal.rest.views import Endpoint, Records

ANY_FILE = "application/octet-stream"

_ERROR = {
    "type": "object",
    "required": ["field", "message"],
    "properties": {
        "field": {
            "type": "string",
            "nullable": True,
            "description": "A dotted path into the body, such as `readings.3.value`.",
        },
        "message": {"type": "string"},
    },
}
_ERRORS = {
    "type": "object",
    "required": ["errors"],
    "properties": {"errors": {"type": "array", "minItems": 1, "items": _ERROR}},
}
_REFUSAL = {
    "description": "400 bad input, 401 no valid token, 403 not allowed, 404 no such record, "
    "409 changed meanwhile, 413 too large, 429 locked out.",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Errors"}}},
}
_KEY = {
    "name": HEADER,
    "in": "header",
    "description": f"Sent again within {KEPT_FOR.days} days, the same request with the same key "
    "gets its first answer and has no second effect.",
    "schema": {"type": "string", "pattern": f"^{KEY_PATTERN}$"},
}


def file_response(content_type: str = ANY_FILE) -> dict[tuple[int, str], OpenApiTypes]:
    """The `responses` of an operation that answers with a file."""
    # Client generators read only the general type as a file.
    return {(200, kind): OpenApiTypes.BINARY for kind in (ANY_FILE, content_type)}


def add_conventions(result: dict[str, Any], **context: object) -> dict[str, Any]:
    components = result.setdefault("components", {})
    components.setdefault("schemas", {})["Errors"] = _ERRORS
    components["responses"] = {"Refusal": _REFUSAL}
    components["parameters"] = {"IdempotencyKey": _KEY}
    for operations in result["paths"].values():
        for method, operation in operations.items():
            operation["responses"]["4XX"] = {"$ref": "#/components/responses/Refusal"}
            if method == "post":
                key = {"$ref": "#/components/parameters/IdempotencyKey"}
                operation.setdefault("parameters", []).append(key)
    return result


def base_classes() -> list[type]:
    """Their docstrings speak to those who extend them, not to those who call the API."""
    ours = [Endpoint, Records, Body, RecordSerializer, EditableSerializer]
    return [*get_lib_doc_excludes(), *ours]  # type: ignore[no-untyped-call]
