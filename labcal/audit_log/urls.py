from django.urls import path

from labcal.audit_log import api, views
from labcal.rest.views import rest_routes

urlpatterns = [
    path("audit/", views.EventList.as_view(), name="audit-list"),
    path("audit/<int:pk>/", views.EventDetail.as_view(), name="audit-detail"),
    path("audit/checks/", views.Checks.as_view(), name="audit-check-list"),
    path("audit/checks/<int:pk>/", views.CheckDetail.as_view(), name="audit-check-detail"),
    rest_routes({"audit-events": api.Events, "audit-checks": api.AuditChecks}),
]
