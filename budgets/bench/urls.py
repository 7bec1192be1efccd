from django.urls import path

from budgets.bench import api, setup_views, views
from labcal.rest.views import rest_routes

urlpatterns = [
    path("runs/", views.RunList.as_view(), name="run-list"),
    path("runs/start/", setup_views.StartRun.as_view(), name="run-start"),
    path("runs/<int:pk>/", views.RunPage.as_view(), name="run-detail"),
    path("runs/<int:pk>/setup/", setup_views.SetUp.as_view(), name="run-setup"),
    path("runs/<int:pk>/standards/", setup_views.ChooseStandards.as_view(), name="run-standards"),
    path("runs/<int:pk>/join/", setup_views.JoinSitting.as_view(), name="run-join"),
    path("runs/<int:pk>/adjust/", views.Adjust.as_view(), name="run-adjust"),
    path("runs/<int:pk>/deviation/", views.AddDeviation.as_view(), name="deviation-add"),
    path("runs/<int:pk>/submit/", views.Submit.as_view(), name="run-submit"),
    path("runs/<int:pk>/recall/", views.Recall.as_view(), name="run-recall"),
    path("runs/<int:pk>/cancel/", views.Cancel.as_view(), name="run-cancel"),
    path(
        "deviations/<int:pk>/withdraw/",
        views.WithdrawDeviation.as_view(),
        name="deviation-withdraw",
    ),
    path(
        "results/<int:pk>/budgets/<int:set>/<int:test>/<int:row>/",
        views.PointBudget.as_view(),
        name="result-budget",
    ),
    rest_routes({"runs": api.Runs}),
]
