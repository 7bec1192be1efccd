from equipment.models.check import Check, CheckSeries
from equipment.models.customer import Customer
from equipment.models.equipment import Equipment
from equipment.models.imports import Import
from equipment.models.instrument_model import InstrumentModel, ModelRevision
from equipment.models.record import CalibrationRecord, TraceLink
from equipment.models.schedule import IntervalDecision, Reminders, Schedule, SentDigest
from equipment.models.study import Study
from equipment.models.timeline import Attachment, Event

__all__ = [
    "Attachment",
    "CalibrationRecord",
    "Check",
    "CheckSeries",
    "Customer",
    "Equipment",
    "Event",
    "Import",
    "InstrumentModel",
    "IntervalDecision",
    "ModelRevision",
    "Reminders",
    "Schedule",
    "SentDigest",
    "Study",
    "TraceLink",
]
