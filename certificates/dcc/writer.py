"""A snapshot as DCC XML."""

from lxml import etree

from certificates.dcc.administrative import administrative_data, unit_statements
from certificates.dcc.measurements import measurement_results
from certificates.dcc.quantities import NAMESPACES, dcc
from certificates.snapshot.model import Snapshot

SCHEMA_VERSION = "3.3.0"


def write_dcc(snapshot: Snapshot) -> bytes:
    """The same snapshot always gives the same bytes."""
    root = dcc(
        "digitalCalibrationCertificate",
        administrative_data(snapshot),
        measurement_results(snapshot),
    )
    units = root.iter(*(f"{{{NAMESPACES['si']}}}{tag}" for tag in ("unit", "unitXMLList")))
    foreign = sorted({unit.text for unit in units if unit.text and unit.text.startswith("|")})
    for statements in root.findall("dcc:administrativeData/dcc:statements", NAMESPACES):
        statements.extend(unit_statements(foreign))
    location = f"{NAMESPACES['dcc']} {NAMESPACES['dcc']}/v{SCHEMA_VERSION}/dcc.xsd"
    root.set(f"{{{NAMESPACES['xsi']}}}schemaLocation", location)
    root.set("schemaVersion", SCHEMA_VERSION)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
