from django.urls import path

from labcal.rest.views import rest_routes
from labcal.system import api, views

urlpatterns = [
    path("system/", views.SystemStatus.as_view(), name="system-status"),
    path("api/v1/system/", api.System.as_view(), name="api-system"),
    path("jobs/<int:pk>/", views.JobProgress.as_view(), name="job-progress"),
    path("jobs/<int:pk>/retry/", views.RetryJob.as_view(), name="job-retry"),
    path("jobs/<int:pk>/dismiss/", views.DismissJob.as_view(), name="job-dismiss"),
    rest_routes({"jobs": api.Jobs}),
]
