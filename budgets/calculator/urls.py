from django.urls import path

from budgets.calculator import api, views
from labcal.rest.views import rest_routes

urlpatterns = [
    path("calculator/", views.Calculator.as_view(), name="calculator"),
    path("calculator/open/", views.OpenDocument.as_view(), name="calculator-open"),
    path("calculator/preview/", views.BudgetPreview.as_view(), name="calculator-preview"),
    path("calculator/risk/", views.Risk.as_view(), name="calculator-risk"),
    path("calculator/from/<int:pk>/", views.OpenSaved.as_view(), name="saved-budget-open"),
    path("budgets/", views.SavedBudgetList.as_view(), name="saved-budget-list"),
    path("budgets/<int:pk>/", views.SavedBudgetDetail.as_view(), name="saved-budget-detail"),
    path("budgets/<int:pk>/<slug:kind>/", views.ExportSaved.as_view(), name="saved-budget-export"),
    path("api/v1/budgets/evaluate/", api.Evaluate.as_view(), name="api-budgets-evaluate"),
    path("api/v1/budgets/risk/", api.AssessRisk.as_view(), name="api-budgets-risk"),
    rest_routes({"budgets": api.SavedBudgets}),
]
