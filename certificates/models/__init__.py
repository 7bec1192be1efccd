from certificates.models.certificate import Certificate
from certificates.models.design import CertificateDesign
from certificates.models.key import SealingKey
from certificates.models.nonconformity import (
    AffectedRecord,
    CarriedFinding,
    ImpactDecision,
    Nonconformity,
)
from certificates.models.time_stamp import TimeStamp
from certificates.models.upgrade_check import Suspect, UpgradeCheck

__all__ = [
    "AffectedRecord",
    "CarriedFinding",
    "Certificate",
    "CertificateDesign",
    "ImpactDecision",
    "Nonconformity",
    "SealingKey",
    "Suspect",
    "TimeStamp",
    "UpgradeCheck",
]
