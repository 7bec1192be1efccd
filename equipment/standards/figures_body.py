"""A REST body that stands for one of the analysis' dataclasses."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from labcal.errors import Refusal
from labcal.rest.serializers import Body, NumberField


class FiguresBody(Body):
    """Parses into the dataclass `made`, with its numbers as decimals."""

    made: type

    def to_internal_value(self, data: Any) -> Any:
        given = super().to_internal_value(data)
        # Nested in a PATCH, required fields are not enforced by themselves.
        if missing := [n for n, field in self.fields.items() if field.required and n not in given]:
            raise serializers.ValidationError(
                {name: ["This field is required."] for name in missing}
            )
        figures = {
            name: Decimal(value) if value and isinstance(self.fields[name], NumberField) else value
            for name, value in given.items()
        }
        try:
            return self.made(**figures)
        except Refusal as refusal:
            raise serializers.ValidationError({str(refusal.field): [refusal.message]}) from None
