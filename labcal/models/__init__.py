from labcal.models.audit import AuditCheck, AuditEvent
from labcal.models.base import Audited, Editable, Frozen, HasPage
from labcal.models.batch import Batch, WaitingEvent
from labcal.models.fields import DecimalTextField
from labcal.models.file import StoredFile
from labcal.models.lab import LabProfile
from labcal.models.outbox import OutgoingMessage
from labcal.models.rest import ApiToken, KeptAnswer
from labcal.models.second_factor import SecondFactor
from labcal.models.system import Backup, Job, Process
from labcal.models.user import User

__all__ = [
    "ApiToken",
    "AuditCheck",
    "AuditEvent",
    "Audited",
    "Backup",
    "Batch",
    "DecimalTextField",
    "Editable",
    "Frozen",
    "HasPage",
    "Job",
    "KeptAnswer",
    "LabProfile",
    "OutgoingMessage",
    "Process",
    "SecondFactor",
    "StoredFile",
    "User",
    "WaitingEvent",
]
