from rest_framework import serializers

from equipment.trace.chain import Chain, ChainLink, Node, Uncertainty
from equipment.trace.impact import AffectedCustomer, Dependant, Impact


class UncertaintySerializer(serializers.Serializer[Uncertainty]):
    unit = serializers.CharField()
    least = serializers.DecimalField(None, None)
    greatest = serializers.DecimalField(None, None)
    k = serializers.ListField(child=serializers.DecimalField(None, None))


class ChainNodeSerializer(serializers.Serializer[Node]):
    record = serializers.IntegerField(source="record.pk")
    level = serializers.IntegerField()
    number = serializers.CharField(source="record.number")
    certificate = serializers.IntegerField(source="record.certificate_pk", allow_null=True)
    status = serializers.CharField(source="record.status")
    origin = serializers.CharField(source="record.origin")
    equipment = serializers.IntegerField(source="record.equipment_id")
    asset_tag = serializers.CharField(source="record.equipment.asset_tag")
    name = serializers.CharField(source="record.equipment.name")
    laboratory = serializers.CharField(source="record.laboratory")
    accreditation = serializers.CharField(source="record.accreditation")
    is_national_institute = serializers.BooleanField(source="record.is_national_institute")
    calibrated_on = serializers.DateField(source="record.calibrated_on")
    valid_until = serializers.DateField(source="record.valid_until", allow_null=True)
    uncertainties = UncertaintySerializer(many=True)
    is_anchor = serializers.BooleanField(help_text="An accredited lab or a national institute.")
    gaps = serializers.ListField(child=serializers.CharField())
    remarks = serializers.ListField(child=serializers.CharField())


class ChainLinkSerializer(serializers.Serializer[ChainLink]):
    record = serializers.IntegerField(source="record.pk")
    standard_record = serializers.IntegerField(source="standard_record.pk")
    role = serializers.CharField()
    gap = serializers.CharField(allow_blank=True)
    loop = serializers.CharField(allow_blank=True)


class ChainSerializer(serializers.Serializer[Chain]):
    record = serializers.IntegerField(source="record.pk")
    unbroken = serializers.BooleanField()
    gaps = serializers.ListField(child=serializers.CharField())
    loops = serializers.ListField(child=serializers.CharField())
    nodes = ChainNodeSerializer(many=True)
    links = ChainLinkSerializer(many=True)


class DependantSerializer(serializers.Serializer[Dependant]):
    level = serializers.IntegerField()
    record = serializers.IntegerField()
    number = serializers.CharField()
    certificate = serializers.IntegerField(allow_null=True)
    calibrated_on = serializers.DateField()
    status = serializers.CharField()
    verdict = serializers.CharField(allow_blank=True)
    equipment = serializers.IntegerField()
    asset_tag = serializers.CharField()
    name = serializers.CharField()
    customer = serializers.IntegerField(allow_null=True)
    customer_name = serializers.CharField(allow_null=True)

    def to_representation(self, instance: Dependant) -> dict[str, object]:
        # The values are plain already, and there may be tens of thousands of rows.
        return {name: getattr(instance, name) for name in self.fields.fields}


class AffectedCustomerSerializer(serializers.Serializer[AffectedCustomer]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    certificates = serializers.IntegerField()


class ImpactSerializer(serializers.Serializer[Impact]):
    last_good = serializers.IntegerField(source="last_good.pk", allow_null=True)
    suspects = serializers.ListField(child=serializers.IntegerField(), source="suspect_ids")
    customers = AffectedCustomerSerializer(many=True)
    dependants = DependantSerializer(many=True)


class ImpactQuery(serializers.Serializer[None]):
    found_on = serializers.DateField(required=False, help_text="By default today.")
