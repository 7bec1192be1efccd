from django.urls import path

from budgets.readings import grid_views, import_views, views
from budgets.readings.api import ReadingFiles
from labcal.rest.views import rest_routes

urlpatterns = [
    path("runs/<int:pk>/bench/", grid_views.Bench.as_view(), name="bench"),
    path("runs/<int:pk>/bench/state/", grid_views.BenchState.as_view(), name="bench-state"),
    path("runs/<int:pk>/bench/figures/", grid_views.BenchFigures.as_view(), name="bench-figures"),
    path("runs/<int:pk>/readings/", views.ReadingLog.as_view(), name="reading-list"),
    path("runs/<int:pk>/summary/", views.EnterSummary.as_view(), name="reading-summary"),
    path("runs/<int:pk>/import/", import_views.Upload.as_view(), name="reading-upload"),
    path("runs/<int:pk>/import/<int:file>/", import_views.Take.as_view(), name="reading-import"),
    path("reading-files/<int:pk>/", import_views.Download.as_view(), name="reading-file"),
    rest_routes({"reading-files": ReadingFiles}),
]
