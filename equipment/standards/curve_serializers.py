"""The REST body of a certificate's curve."""

from decimal import Decimal
from typing import Any, get_args

from rest_framework import serializers

from equipment.analysis.curves import Curve, CurveUncertainty
from equipment.analysis.curves.equations import Kind, SubRangeName, ThermocoupleType
from equipment.analysis.history import MAX_POINTS
from equipment.analysis.ranges import MAX_CELL
from equipment.standards.figures_body import FiguresBody
from labcal.rest.serializers import NumberField


class CurveUncertaintySerializer(FiguresBody):
    made = CurveUncertainty

    at = NumberField(required=False, allow_null=True, help_text="Left out: over the whole range.")
    U = NumberField(help_text="In the curve's `unit`.")
    k = NumberField(required=False, help_text="By default 2.")
    dof = NumberField(required=False, allow_null=True)


class CoefficientsField(serializers.DictField):
    child = NumberField()

    def to_internal_value(self, data: Any) -> dict[Any, Any]:
        return {name: Decimal(text) for name, text in super().to_internal_value(data).items()}


def _name() -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=MAX_CELL)


class CertifiedCurveSerializer(FiguresBody):
    made = Curve

    kind = serializers.ChoiceField(get_args(Kind))
    sub_range = serializers.ChoiceField(
        get_args(SubRangeName)[1:], required=False, allow_blank=True
    )
    thermocouple = serializers.ChoiceField(
        get_args(ThermocoupleType)[1:],
        required=False,
        allow_blank=True,
        help_text="The polynomial is the deviation from this type's reference function.",
    )
    unit = serializers.CharField(required=False, max_length=60, help_text="By default °C.")
    signal_unit = serializers.CharField(max_length=60, help_text="Such as ohm or mV.")
    coefficients = CoefficientsField(help_text="R0, A, B, C; Rtp, a, b, c, d; or c0, c1 and so on.")
    as_found = CoefficientsField(required=False, help_text="Those before an adjustment.")
    low = NumberField(help_text="Where its range starts, in `unit`.")
    high = NumberField()
    uncertainties = serializers.ListField(child=CurveUncertaintySerializer(), max_length=MAX_POINTS)
    channel = _name()
    function = _name()
    range = _name()
    conditions = _name()

    def validate_uncertainties(self, given: list[CurveUncertainty]) -> tuple[CurveUncertainty, ...]:
        return tuple(given)
