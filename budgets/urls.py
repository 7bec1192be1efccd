from django.urls import include, path

from budgets.accredited_scope import views as accredited
from budgets.accredited_scope.api import AccreditedScopes
from budgets.bench import setup_views as setup
from budgets.bench import views as bench
from budgets.bench.api import Runs
from budgets.calculator import views as calculator
from budgets.calculator.api import AssessRisk, Evaluate, SavedBudgets
from budgets.procedures import agreement_views as agreements
from budgets.procedures import datasheet_views as datasheets
from budgets.procedures import editor_views as editor
from budgets.procedures import life_cycle_views as life_cycle
from budgets.procedures import views as procedures
from budgets.procedures.api import Agreements, Authorisations, Comparisons, Procedures, Validations
from budgets.readings import grid_views as grid
from budgets.readings import import_views as imports
from budgets.readings import views as readings
from budgets.readings.api import ReadingFiles
from budgets.selfcheck import views as selfcheck
from budgets.selfcheck.api import SelfChecks
from labcal.rest.views import rest_routes

one_procedure = [
    path("", procedures.Detail.as_view(), name="procedure-detail"),
    path("formulas/", procedures.Formulas.as_view(), name="procedure-formulas"),
    path("changes/", procedures.Changes.as_view(), name="procedure-changes"),
    path("known-faults/", procedures.Faults.as_view(), name="procedure-faults"),
    path("evidence/", procedures.Evidence.as_view(), name="procedure-evidence"),
    path("trial/", procedures.TrialPage.as_view(), name="procedure-trial"),
    path("toml/", procedures.Export.as_view(), name="procedure-export"),
    path("edit/", editor.EditGeneral.as_view(), name="procedure-edit"),
    path("edit/text/", editor.EditText.as_view(), name="procedure-edit-text"),
    path("edit/datasheet/", datasheets.EditDatasheet.as_view(), name="procedure-edit-datasheet"),
    path("edit/tests/<int:index>/", editor.EditTest.as_view(), name="procedure-edit-test"),
    path("tests/<str:name>/remove/", editor.RemoveTest.as_view(), name="procedure-remove-test"),
    path("approve/", life_cycle.Approve.as_view(), name="procedure-approve"),
    path("discard/", life_cycle.Discard.as_view(), name="procedure-discard"),
    path("version/", life_cycle.NewVersion.as_view(), name="procedure-version"),
    path("copy/", life_cycle.Copy.as_view(), name="procedure-copy"),
    path("review/", life_cycle.Review.as_view(), name="procedure-review"),
    path("withdraw/", life_cycle.Withdraw.as_view(), name="procedure-withdraw"),
    path("validate/", life_cycle.Validate.as_view(), name="procedure-validate"),
    path("compare/", life_cycle.Compare.as_view(), name="procedure-compare"),
    path("authorise/", life_cycle.Authorise.as_view(), name="procedure-authorise"),
    path("schedules/<int:item>/", procedures.Apply.as_view(), name="procedure-apply-schedules"),
]


urlpatterns = [
    # The calculator
    path("calculator/", calculator.Calculator.as_view(), name="calculator"),
    path("calculator/open/", calculator.OpenDocument.as_view(), name="calculator-open"),
    path("calculator/preview/", calculator.BudgetPreview.as_view(), name="calculator-preview"),
    path("calculator/risk/", calculator.Risk.as_view(), name="calculator-risk"),
    path("calculator/from/<int:pk>/", calculator.OpenSaved.as_view(), name="saved-budget-open"),
    path("budgets/", calculator.SavedBudgetList.as_view(), name="saved-budget-list"),
    path("budgets/<int:pk>/", calculator.SavedBudgetDetail.as_view(), name="saved-budget-detail"),
    path(
        "budgets/<int:pk>/<slug:kind>/",
        calculator.ExportSaved.as_view(),
        name="saved-budget-export",
    ),
    path("api/v1/budgets/evaluate/", Evaluate.as_view(), name="api-budgets-evaluate"),
    path("api/v1/budgets/risk/", AssessRisk.as_view(), name="api-budgets-risk"),
    # Procedures and agreements
    path("procedures/", procedures.ProcedureList.as_view(), name="procedure-list"),
    path("procedures/templates/", procedures.Templates.as_view(), name="procedure-templates"),
    path("procedures/templates/<slug:key>/", procedures.Adopt.as_view(), name="procedure-adopt"),
    path("procedures/for-model/", datasheets.AdoptForModel.as_view(), name="procedure-for-model"),
    path("procedures/import/", procedures.Import.as_view(), name="procedure-import"),
    path("procedures/schedules/", procedures.Offers.as_view(), name="procedure-schedules"),
    path("procedures/<int:pk>/", include(one_procedure)),
    path(
        "procedures/authorisations/<int:pk>/revoke/",
        life_cycle.Revoke.as_view(),
        name="authorisation-revoke",
    ),
    path("agreements/", agreements.AgreementList.as_view(), name="agreement-list"),
    path("agreements/add/", agreements.AddAgreement.as_view(), name="agreement-add"),
    path("agreements/<int:pk>/", agreements.AgreementDetail.as_view(), name="agreement-detail"),
    path("agreements/<int:pk>/file/", agreements.AgreementFile.as_view(), name="agreement-file"),
    path("agreements/<int:pk>/end/", agreements.EndAgreement.as_view(), name="agreement-end"),
    # The scope of accreditation
    path("accredited-scope/", accredited.InForce.as_view(), name="accredited-scope"),
    path("accredited-scope/add/", accredited.AddEdition.as_view(), name="accredited-scope-add"),
    path(
        "accredited-scope/<int:pk>/", accredited.Edition.as_view(), name="accredited-scope-detail"
    ),
    # Readings
    path("runs/<int:pk>/bench/", grid.Bench.as_view(), name="bench"),
    path("runs/<int:pk>/bench/state/", grid.BenchState.as_view(), name="bench-state"),
    path("runs/<int:pk>/bench/figures/", grid.BenchFigures.as_view(), name="bench-figures"),
    path("runs/<int:pk>/readings/", readings.ReadingLog.as_view(), name="reading-list"),
    path("runs/<int:pk>/summary/", readings.EnterSummary.as_view(), name="reading-summary"),
    path("runs/<int:pk>/import/", imports.Upload.as_view(), name="reading-upload"),
    path("runs/<int:pk>/import/<int:file>/", imports.Take.as_view(), name="reading-import"),
    path("reading-files/<int:pk>/", imports.SourceFile.as_view(), name="reading-file"),
    # Runs
    path("runs/", bench.RunList.as_view(), name="run-list"),
    path("runs/start/", setup.StartRun.as_view(), name="run-start"),
    path("runs/<int:pk>/", bench.RunPage.as_view(), name="run-detail"),
    path("runs/<int:pk>/setup/", setup.SetUp.as_view(), name="run-setup"),
    path("runs/<int:pk>/standards/", setup.ChooseStandards.as_view(), name="run-standards"),
    path("runs/<int:pk>/join/", setup.JoinSitting.as_view(), name="run-join"),
    path("runs/<int:pk>/adjust/", bench.Adjust.as_view(), name="run-adjust"),
    path("runs/<int:pk>/deviation/", bench.AddDeviation.as_view(), name="deviation-add"),
    path("runs/<int:pk>/submit/", bench.Submit.as_view(), name="run-submit"),
    path("runs/<int:pk>/recall/", bench.Recall.as_view(), name="run-recall"),
    path("runs/<int:pk>/cancel/", bench.Cancel.as_view(), name="run-cancel"),
    path(
        "deviations/<int:pk>/withdraw/",
        bench.WithdrawDeviation.as_view(),
        name="deviation-withdraw",
    ),
    path(
        "results/<int:pk>/budgets/<int:set>/<int:test>/<int:row>/",
        bench.PointBudget.as_view(),
        name="result-budget",
    ),
    # Software validation
    path("validation/", selfcheck.SelfCheckList.as_view(), name="selfcheck-list"),
    path("validation/run/", selfcheck.RunSelfCheck.as_view(), name="selfcheck-run"),
    path("validation/<int:pk>/", selfcheck.SelfCheckDetail.as_view(), name="selfcheck-detail"),
    path("validation/<int:pk>/pdf/", selfcheck.SelfCheckPdf.as_view(), name="selfcheck-pdf"),
    rest_routes(
        {
            "budgets": SavedBudgets,
            "procedures": Procedures,
            "validations": Validations,
            "comparisons": Comparisons,
            "authorisations": Authorisations,
            "agreements": Agreements,
            "accredited-scopes": AccreditedScopes,
            "reading-files": ReadingFiles,
            "runs": Runs,
            "selfchecks": SelfChecks,
        }
    ),
]
