"""Opening a DCC safely, and finding text in it."""

from lxml import etree

from labcal.errors import Refusal

MAX_BYTES = 20 * 1024 * 1024
# D-SI had other namespaces while the DCC was at schema 2.
NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "*"}

Element = etree._Element


def parse(data: bytes) -> Element:
    """The root element. No entity is expanded and nothing outside the file is opened."""
    if len(data) > MAX_BYTES:
        raise Refusal(f"A DCC file has at most {MAX_BYTES // 2**20} MB.")
    if data.startswith(b"%PDF"):
        raise Refusal("This is a PDF. Choose the DCC, which is an XML file.")
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(data.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        raise Refusal(f"This is not well-formed XML: {error.msg}.") from None
    if root.getroottree().docinfo.internalDTD is not None:
        raise Refusal("This file has a DOCTYPE, which a DCC never needs. It was not read.")
    if root.tag != f"{{{NAMESPACES['dcc']}}}digitalCalibrationCertificate":
        raise Refusal(
            f"This is not a Digital Calibration Certificate: its root element is {root.tag}."
        )
    return root


def find_all(element: Element, path: str, ref_type: str = "") -> list[Element]:
    found = element.findall(path, NAMESPACES)
    return [each for each in found if not ref_type or ref_type in ref_types(each)]


def ref_types(element: Element) -> list[str]:
    """Without their prefixes, on which laboratories and versions differ."""
    return [each.split("_", 1)[-1] for each in element.get("refType", "").split()]


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def words(element: Element) -> str:
    return " ".join((element.text or "").split())


def text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path, None, NAMESPACES) or "").split())


def content(element: Element, path: str) -> str:
    """A text that may be given in several languages: the English one, or else the first."""
    choices = find_all(element, f"{path}/dcc:content")
    choices.sort(key=lambda choice: choice.get("lang") != "en")
    return words(choices[0]) if choices else text(element, path)
