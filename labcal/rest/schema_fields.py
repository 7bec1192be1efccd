"""Fields that an answer may leave out."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.plumbing import force_instance


class AutoSchema(openapi.AutoSchema):
    """drf-spectacular promises every read-only field, even one declared `required=False`.

    A generated client fails on an answer that lacks a promised field.
    """

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)  # type: ignore[no-untyped-call]
        fields = force_instance(serializer).fields  # type: ignore[no-untyped-call]
        optional = {
            name
            for name, field in fields.items()
            if field.read_only and field._kwargs.get("required") is False
        }
        if required := [name for name in schema.pop("required", ()) if name not in optional]:
            schema["required"] = required
        return schema
