from django.urls import path

from dashboard import api, views

urlpatterns = [
    path("", views.Dashboard.as_view(), name="dashboard"),
    path("search/", views.Search.as_view(), name="search"),
    path("api/v1/dashboard/", api.DashboardEndpoint.as_view(), name="api-dashboard"),
    path("api/v1/search/", api.SearchEndpoint.as_view(), name="api-search"),
]
