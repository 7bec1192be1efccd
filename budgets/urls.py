from django.urls import include, path

urlpatterns = [
    path("", include("budgets.calculator.urls")),
    path("", include("budgets.procedures.urls")),
    path("", include("budgets.readings.urls")),
    path("", include("budgets.bench.urls")),
    path("", include("budgets.selfcheck.urls")),
]
