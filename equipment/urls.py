from django.urls import path

from equipment.checks import views as checks
from equipment.checks.api import Checks, Series
from equipment.customers import views as customers
from equipment.customers.api import Customers
from equipment.imports import views as imports
from equipment.imports.api import Imports
from equipment.instrument_models import views as models
from equipment.instrument_models.api import InstrumentModels
from equipment.intervals import views as intervals
from equipment.intervals.api import IntervalAdvice, IntervalDecisions
from equipment.register import editing
from equipment.register import views as register
from equipment.register.api import Attachments, Events, Items
from equipment.schedules import views as schedules
from equipment.schedules.api import OwnFeed, OwnReminders, Schedules
from equipment.standards import record_views as records
from equipment.standards import views as standards
from equipment.standards.api import Standards
from equipment.standards.first_interval_views import AcceptWithInterval
from equipment.standards.function_views import NameFunctions
from equipment.standards.record_api import CalibrationRecords, Studies
from equipment.trace import views as trace
from labcal.rest.views import rest_routes

urlpatterns = [
    # The register
    path("equipment/", register.EquipmentList.as_view(), name="equipment-list"),
    path("equipment/add/", editing.AddEquipment.as_view(), name="equipment-add"),
    path("equipment/<int:pk>/", register.ItemPage.as_view(), name="equipment-detail"),
    path(
        "equipment/<int:pk>/timeline/", register.TimelinePage.as_view(), name="equipment-timeline"
    ),
    path("equipment/<int:pk>/edit/", editing.EditEquipment.as_view(), name="equipment-edit"),
    path("equipment/<int:pk>/delete/", editing.DeleteEquipment.as_view(), name="equipment-delete"),
    path("equipment/<int:pk>/status/", editing.ChangeStatus.as_view(), name="equipment-status"),
    path("equipment/<int:pk>/move/", editing.MoveEquipment.as_view(), name="equipment-move"),
    path("equipment/<int:pk>/event/", editing.RecordEvent.as_view(), name="event-add"),
    path("equipment/events/<int:pk>/void/", editing.VoidEvent.as_view(), name="event-void"),
    path("equipment/<int:pk>/attach/", editing.AttachFile.as_view(), name="attachment-add"),
    path("attachments/<int:pk>/", register.AttachmentFile.as_view(), name="attachment-file"),
    path(
        "attachments/<int:pk>/archive/",
        editing.ArchiveAttachment.as_view(),
        name="attachment-archive",
    ),
    # Instrument models and ranges
    path("equipment/<int:pk>/ranges/", editing.EditRanges.as_view(), name="equipment-ranges"),
    path("instrument-models/", models.ModelList.as_view(), name="instrument-model-list"),
    path("instrument-models/add/", models.AddModel.as_view(), name="instrument-model-add"),
    path("instrument-models/import/", models.ImportModel.as_view(), name="instrument-model-import"),
    path("instrument-models/<int:pk>/", models.ModelPage.as_view(), name="instrument-model-detail"),
    path(
        "instrument-models/<int:pk>/revise/",
        models.ReviseModel.as_view(),
        name="instrument-model-revise",
    ),
    path(
        "instrument-models/<int:pk>/export/",
        models.ExportModel.as_view(),
        name="instrument-model-export",
    ),
    path(
        "instrument-models/revisions/<int:pk>/",
        models.RevisionPage.as_view(),
        name="instrument-model-revision",
    ),
    # Customers
    path("customers/", customers.CustomerList.as_view(), name="customer-list"),
    path("customers/add/", customers.AddCustomer.as_view(), name="customer-add"),
    path("customers/<int:pk>/", customers.CustomerPage.as_view(), name="customer-detail"),
    path("customers/<int:pk>/edit/", customers.EditCustomer.as_view(), name="customer-edit"),
    path("customers/<int:pk>/delete/", customers.DeleteCustomer.as_view(), name="customer-delete"),
    # Due dates
    path("due/", schedules.ScheduleList.as_view(), name="schedule-list"),
    path("equipment/<int:pk>/schedule/", schedules.AddSchedule.as_view(), name="schedule-add"),
    path("due/<int:pk>/edit/", schedules.EditSchedule.as_view(), name="schedule-edit"),
    path("due/reminders/", schedules.RemindersPage.as_view(), name="reminders"),
    path("due/digest/on/", schedules.ChooseDigest.as_view(), name="digest-on"),
    path("due/digest/off/", schedules.ChooseDigest.as_view(wants_digest=False), name="digest-off"),
    path("due/feed/revoke/", schedules.RevokeFeed.as_view(), name="feed-revoke"),
    path("calendar/<slug:secret>.ics", schedules.calendar_feed, name="calendar-feed"),
    path("api/v1/reminders/", OwnReminders.as_view(), name="api-reminders"),
    path("api/v1/reminders/feed/", OwnFeed.as_view(), name="api-reminders-feed"),
    # Calibration records and studies
    path("records/", records.RecordList.as_view(), name="record-list"),
    path("records/accept/", records.AcceptMany.as_view(), name="record-accept-many"),
    path("records/<int:pk>/", records.RecordDetail.as_view(), name="record-detail"),
    path("records/<int:pk>/edit/", records.CorrectCertificate.as_view(), name="record-edit"),
    path(
        "records/<int:pk>/accept/<int:revision>/",
        records.AcceptCertificate.as_view(),
        name="record-accept",
    ),
    path(
        "records/<int:pk>/accept/<int:revision>/interval/",
        AcceptWithInterval.as_view(),
        name="record-accept-interval",
    ),
    path("records/<int:pk>/reject/", records.RejectCertificate.as_view(), name="record-reject"),
    path(
        "records/<int:pk>/withdraw/", records.WithdrawCertificate.as_view(), name="record-withdraw"
    ),
    path("records/<int:pk>/functions/", NameFunctions.as_view(), name="record-functions"),
    path("records/<int:pk>/file/", records.RecordFile.as_view(), name="record-file"),
    path("records/<int:pk>/dcc/", records.RecordFile.as_view(field="dcc"), name="record-dcc"),
    path(
        "equipment/<int:pk>/add-certificate/", records.AddCertificate.as_view(), name="record-add"
    ),
    path("equipment/<int:pk>/import-dcc/", records.ImportDcc.as_view(), name="record-import"),
    path("equipment/<int:pk>/history/", standards.StandardDetail.as_view(), name="standard-detail"),
    path(
        "equipment/<int:pk>/history/drift-plot/",
        standards.DriftFigure.as_view(),
        name="standard-figure",
    ),
    path("equipment/<int:pk>/add-study/", standards.AddStudy.as_view(), name="study-add"),
    path("studies/<int:pk>/withdraw/", standards.WithdrawStudy.as_view(), name="study-withdraw"),
    path("studies/<int:pk>/file/", standards.StudyFile.as_view(), name="study-file"),
    # Traceability
    path("records/<int:pk>/chain/", trace.ChainPage.as_view(), name="record-chain"),
    path("records/<int:pk>/impact/", trace.RecordImpact.as_view(), name="record-impact"),
    path("equipment/<int:pk>/impact/", trace.StandardImpact.as_view(), name="standard-impact"),
    # Checks
    path("checks/", checks.SeriesList.as_view(), name="check-list"),
    path("checks/<int:pk>/", checks.SeriesDetail.as_view(), name="check-detail"),
    path("checks/<int:pk>/enter/", checks.EnterCheck.as_view(), name="check-enter"),
    path("checks/<int:pk>/edit/", checks.EditSeries.as_view(), name="check-edit"),
    path("checks/<int:pk>/set-limits/", checks.SetLimits.as_view(), name="check-limits"),
    path("checks/readings/", checks.ReadingList.as_view(), name="check-readings"),
    path("checks/readings/<int:pk>/void/", checks.VoidCheck.as_view(), name="check-void"),
    path("equipment/<int:pk>/add-check/", checks.AddSeries.as_view(), name="check-add"),
    # Interval advice
    path("interval-advice/", intervals.AdviceList.as_view(), name="advice-list"),
    path("interval-advice/<int:pk>/", intervals.AdviceDetail.as_view(), name="advice-detail"),
    path(
        "interval-advice/<int:pk>/decide/", intervals.DecideOnAdvice.as_view(), name="advice-decide"
    ),
    # Imports
    path("imports/", imports.ImportList.as_view(), name="import-list"),
    path("imports/add/", imports.StartImport.as_view(), name="import-add"),
    path("imports/<int:pk>/", imports.ImportPage.as_view(), name="import-detail"),
    path("imports/<int:pk>/revise/", imports.ReviseImport.as_view(), name="import-revise"),
    path("imports/<int:pk>/file/", imports.ImportedFile.as_view(), name="import-file"),
    path("imports/<int:pk>/faulty-rows/", imports.FaultyRows.as_view(), name="import-faulty-rows"),
    rest_routes(
        {
            "equipment": Items,
            "equipment-events": Events,
            "instrument-models": InstrumentModels,
            "attachments": Attachments,
            "customers": Customers,
            "schedules": Schedules,
            "records": CalibrationRecords,
            "standards": Standards,
            "studies": Studies,
            "check-series": Series,
            "checks": Checks,
            "interval-advice": IntervalAdvice,
            "interval-decisions": IntervalDecisions,
            "imports": Imports,
        }
    ),
]
