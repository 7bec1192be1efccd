from django.urls import include, path

from budgets.procedures import agreement_views, api, editor_views, life_cycle_views, views
from labcal.rest.views import rest_routes

one_procedure = [
    path("", views.Detail.as_view(), name="procedure-detail"),
    path("changes/", views.Changes.as_view(), name="procedure-changes"),
    path("evidence/", views.Evidence.as_view(), name="procedure-evidence"),
    path("trial/", views.TrialPage.as_view(), name="procedure-trial"),
    path("toml/", views.Export.as_view(), name="procedure-export"),
    path("edit/", editor_views.EditGeneral.as_view(), name="procedure-edit"),
    path("edit/text/", editor_views.EditText.as_view(), name="procedure-edit-text"),
    path("edit/tests/<int:index>/", editor_views.EditTest.as_view(), name="procedure-edit-test"),
    path(
        "tests/<str:name>/remove/", editor_views.RemoveTest.as_view(), name="procedure-remove-test"
    ),
    path("approve/", life_cycle_views.Approve.as_view(), name="procedure-approve"),
    path("discard/", life_cycle_views.Discard.as_view(), name="procedure-discard"),
    path("version/", life_cycle_views.NewVersion.as_view(), name="procedure-version"),
    path("copy/", life_cycle_views.Copy.as_view(), name="procedure-copy"),
    path("review/", life_cycle_views.Review.as_view(), name="procedure-review"),
    path("withdraw/", life_cycle_views.Withdraw.as_view(), name="procedure-withdraw"),
    path("validate/", life_cycle_views.Validate.as_view(), name="procedure-validate"),
    path("compare/", life_cycle_views.Compare.as_view(), name="procedure-compare"),
    path("authorise/", life_cycle_views.Authorise.as_view(), name="procedure-authorise"),
    path("schedules/<int:item>/", views.Apply.as_view(), name="procedure-apply-schedules"),
]

urlpatterns = [
    path("procedures/", views.ProcedureList.as_view(), name="procedure-list"),
    path("procedures/templates/", views.Templates.as_view(), name="procedure-templates"),
    path("procedures/templates/<slug:key>/", views.Adopt.as_view(), name="procedure-adopt"),
    path("procedures/import/", views.Import.as_view(), name="procedure-import"),
    path("procedures/schedules/", views.Offers.as_view(), name="procedure-schedules"),
    path("procedures/<int:pk>/", include(one_procedure)),
    path(
        "procedures/authorisations/<int:pk>/revoke/",
        life_cycle_views.Revoke.as_view(),
        name="authorisation-revoke",
    ),
    path("agreements/", agreement_views.AgreementList.as_view(), name="agreement-list"),
    path("agreements/add/", agreement_views.AddAgreement.as_view(), name="agreement-add"),
    path(
        "agreements/<int:pk>/", agreement_views.AgreementDetail.as_view(), name="agreement-detail"
    ),
    path(
        "agreements/<int:pk>/file/", agreement_views.AgreementFile.as_view(), name="agreement-file"
    ),
    path("agreements/<int:pk>/end/", agreement_views.EndAgreement.as_view(), name="agreement-end"),
    rest_routes(
        {
            "procedures": api.Procedures,
            "validations": api.Validations,
            "comparisons": api.Comparisons,
            "authorisations": api.Authorisations,
            "agreements": api.Agreements,
        }
    ),
]
