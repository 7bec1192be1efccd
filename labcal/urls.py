from django.urls import include, path

urlpatterns = [
    path("", include("labcal.accounts.urls")),
    path("", include("labcal.audit_log.urls")),
    path("", include("labcal.lab.urls")),
    path("", include("labcal.rest.urls")),
    path("", include("labcal.system.urls")),
    path("", include("equipment.urls")),
    path("", include("budgets.urls")),
    path("", include("certificates.urls")),
    path("", include("dashboard.urls")),
]

handler400 = "labcal.web.errors.bad_request"
handler403 = "labcal.web.errors.forbidden"
handler404 = "labcal.web.errors.not_found"
handler500 = "labcal.web.errors.server_error"
