"""The settings and the key as they stand, in the form that a new certificate takes them."""

from django.utils import timezone

from certificates.design.countries import country_of_zone
from certificates.design.logo import logo_address
from certificates.design.services import ensure_key
from certificates.models import CertificateDesign, SealingKey
from certificates.seal.keys import SealKey, read_private_pem
from certificates.snapshot.model import Design, Party
from labcal.errors import Conflict, Refusal
from labcal.files import read_file
from labcal.models import LabProfile

SETTINGS = [name for name in Design.model_fields if name != "logo"]


def current_design() -> Design:
    return design_of(CertificateDesign.current())


def design_of(stored: CertificateDesign) -> Design:
    settings = {name: getattr(stored, name) for name in SETTINGS}
    if not stored.country:
        del settings["country"]
    return Design(**settings, logo=logo_address(read_file(stored.logo)) if stored.logo else "")


def assumed_country(design: Design) -> str:
    """A DCC must name a country. If the design has none, the lab's time zone may tell."""
    unknown = design.country == Design().country
    return country_of_zone(LabProfile.current().time_zone) if unknown else ""


def number_pattern() -> str:
    return CertificateDesign.current().number_pattern


def current_laboratory() -> Party:
    lab = LabProfile.current()
    if not lab.is_set_up:
        raise Refusal("A certificate needs the lab's name and address: fill in the lab profile.")
    return Party(name=lab.name, address=lab.address, email=lab.email, phone=lab.phone)


def public_certificates() -> bytes:
    """The certificate of every key that the lab has used, newest first, as PEM."""
    pems = dict.fromkeys(SealingKey.objects.values_list("certificate", flat=True))
    return "".join(pems).encode()


def current_key() -> SealKey:
    """The key to seal with, refused if it cannot."""
    stored = ensure_key()
    try:
        key = read_private_pem(stored.private_path.read_bytes())
    except (OSError, ValueError):
        key = None
    if key is None or key.fingerprint != stored.fingerprint:
        raise Conflict(
            f"The sealing key's file, keys/{stored.private_path.name}, is missing or damaged. "
            "Restore it from a backup, or add a new key under Certificate design."
        )
    key.check_in_date(timezone.now())
    return key
