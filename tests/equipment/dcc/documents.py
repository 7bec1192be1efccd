"""Small invented DCCs."""


def quantity(role, values, unit=r"\degreecelsius", U="", k="2", name="", prefix="basic_"):
    mark = role and f' refType="{prefix}{role}"'
    title = name and f"<name><content>{name}</content></name>"
    uncertainty = U and (
        "<si:measurementUncertaintyUnivariateXMLList><si:expandedMUXMLList>"
        f"<si:valueExpandedMUXMLList>{U}</si:valueExpandedMUXMLList>"
        f"<si:coverageFactorXMLList>{k}</si:coverageFactorXMLList>"
        "</si:expandedMUXMLList></si:measurementUncertaintyUnivariateXMLList>"
    )
    return (
        f"<quantity{mark}>{title}<si:realListXMLList>"
        f"<si:valueXMLList>{values}</si:valueXMLList><si:unitXMLList>{unit}</si:unitXMLList>"
        f"{uncertainty}</si:realListXMLList></quantity>"
    )


def table(*quantities, name="Results", channel=""):
    marker = channel and (
        '<measurementMetaData><metaData refType="labcal_channel"><declaration>'
        f"<content>{channel}</content></declaration></metaData></measurementMetaData>"
    )
    return (
        f"<name><content>{name}</content></name>"
        f"<data><list>{''.join(quantities)}{marker}</list></data>"
    )


def comparison(error="0.10 -0.20", measured="0.10 49.80", U="0.04", **options):
    return table(
        quantity("referenceValue", "0.00 50.00"),
        quantity("measuredValue", measured),
        quantity("measurementError", error, r"\kelvin", U=U, k="2 2.1"),
        **options,
    )


def dcc(*tables, before=(), item=""):
    results = "".join(f"<result>{each}</result>" for each in tables)
    conditions = "".join(
        f"<influenceCondition><status>beforeAdjustment</status>{each}</influenceCondition>"
        for each in before
    )
    return f"""<?xml version="1.0" encoding="utf-8"?>
<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">
<administrativeData>
<coreData><uniqueIdentifier>EX-7</uniqueIdentifier>
<endPerformanceDate>2025-03-01</endPerformanceDate></coreData>
<items><item><name><content>{item}</content></name><identifications><identification><value>SN-1</value></identification>
</identifications></item></items>
<calibrationLaboratory><calibrationLaboratoryCode>X-001</calibrationLaboratoryCode>
<contact><name><content>Exämple Metrology</content></name></contact></calibrationLaboratory>
</administrativeData>
<measurementResults><measurementResult>
<influenceConditions>{conditions}</influenceConditions><results>{results}</results>
</measurementResult></measurementResults>
</digitalCalibrationCertificate>""".encode()
