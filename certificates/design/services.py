"""Changing the design and the sealing key. Issued certificates keep those of their day."""

from collections.abc import Mapping

from certificates.design.countries import is_country
from certificates.design.logo import prepared_logo
from certificates.models import CertificateDesign, SealingKey
from certificates.seal import keys
from labcal.audit import trail
from labcal.errors import Refusal
from labcal.files import store_file
from labcal.installation.folder import write_once
from labcal.models import LabProfile, User
from labcal.roles import Permission
from labcal.service import require, service, writing


def update_design(
    actor: User,
    changes: Mapping[str, object],
    revision: int | None = None,
    *,
    logo: bytes | None = None,
) -> CertificateDesign:
    """`logo` is a new image; a change of `logo` to None removes the old one."""
    require(actor, Permission.CONFIGURE)
    png = None if logo is None else prepared_logo(logo)
    with writing():
        design = CertificateDesign.current()
        country = str(changes.get("country") or "")
        if country and country != design.country and not is_country(country):
            message = f"“{country}” is no ISO 3166 code. Give one such as DE, GB or US."
            raise Refusal(message, field="country")
        if not design.is_saved:
            # The defaults get their own event, so that the trail shows what the change replaced.
            trail.create(actor, "design.set_up", design)
        if png:
            changes = {**changes, "logo": store_file(actor, "logo.png", png)}
        return trail.change(actor, "design.changed", design, changes, revision=revision)


@service(Permission.CONFIGURE)
def generate_key(actor: User) -> SealingKey:
    return _generate(actor)


def upload_key(actor: User, pkcs12: bytes, password: str) -> SealingKey:
    require(actor, Permission.CONFIGURE)
    key = keys.read_pkcs12(pkcs12, password)
    with writing():
        return _add(actor, key, SealingKey.Origin.UPLOADED)


def ensure_key() -> SealingKey:
    """The key in use. LabCal makes the first one itself."""
    if stored := SealingKey.objects.first():
        return stored
    with writing():
        return SealingKey.objects.first() or _generate(None)


def _generate(actor: User | None) -> SealingKey:
    key = keys.generate_key(LabProfile.current().name)
    return _add(actor, key, SealingKey.Origin.GENERATED)


def _add(actor: User | None, key: keys.SealKey, origin: SealingKey.Origin) -> SealingKey:
    stored = SealingKey(
        holder=keys.holder(key.certificate.subject),
        issuer=keys.holder(key.certificate.issuer),
        fingerprint=key.fingerprint,
        certificate=key.public_pem().decode(),
        origin=origin,
        valid_until=key.certificate.not_valid_after_utc,
    )
    try:
        write_once(stored.private_path, key.private_pem())
    except OSError as error:
        raise Refusal(f"The key could not be stored: {error.strerror}.") from error
    return trail.create(actor, f"sealing_key.{origin}", stored)
