from django.urls import path

from certificates.design import views as design
from certificates.design.api import Design, Preview, SealingKeys
from certificates.impact import views as impact
from certificates.impact.api import AffectedRecords, Nonconformities
from certificates.issued import public as public
from certificates.issued import views as issued
from certificates.issued.api import Certificates
from certificates.labels import views as labels
from certificates.labels.api import Labels
from certificates.review import views as review
from certificates.upgrade import views as upgrade
from certificates.upgrade.api import Suspects, UpgradeChecks
from labcal.rest.views import rest_routes

_FINDING = "nonconformities/<int:pk>"


urlpatterns = [
    # The design and the sealing keys
    path("design/", design.EditDesign.as_view(), name="design"),
    path("design/preview/", design.DesignPreview.as_view(), name="design-preview"),
    path("design/preview/pdf/", design.PreviewPdf.as_view(), name="design-preview-pdf"),
    path("design/keys/", design.KeyList.as_view(), name="key-list"),
    path("design/keys/generate/", design.GenerateKey.as_view(), name="key-generate"),
    path("design/keys/upload/", design.UploadKey.as_view(), name="key-upload"),
    path("seal-keys.pem", design.seal_certificates, name="seal-certificates"),
    path("api/v1/design/", Design.as_view(), name="api-design"),
    path("api/v1/design/preview/", Preview.as_view(), name="api-design-preview"),
    # Nonconformities
    path("nonconformities/", impact.NonconformityList.as_view(), name="nonconformity-list"),
    path("nonconformities/open/", impact.Open.as_view(), name="nonconformity-open"),
    path(f"{_FINDING}/", impact.NonconformityPage.as_view(), name="nonconformity-detail"),
    path(f"{_FINDING}/edit/", impact.Revise.as_view(), name="nonconformity-edit"),
    path(f"{_FINDING}/search/", impact.SearchAgain.as_view(), name="nonconformity-search"),
    path(f"{_FINDING}/decide/", impact.Decide.as_view(), name="nonconformity-decide"),
    path(f"{_FINDING}/amend/", impact.StartAmendments.as_view(), name="nonconformity-amend"),
    path(f"{_FINDING}/close/", impact.Close.as_view(), name="nonconformity-close"),
    path(
        "nonconformities/affected/<int:pk>/", impact.AffectedPage.as_view(), name="affected-detail"
    ),
    # Issued certificates
    path("certificates/", issued.CertificateList.as_view(), name="certificate-list"),
    path("certificates/<int:pk>/", issued.CertificatePage.as_view(), name="certificate-detail"),
    path("certificates/<int:pk>/pdf/", issued.Pdf.as_view(), name="certificate-pdf"),
    path("certificates/<int:pk>/dcc/", issued.Dcc.as_view(), name="certificate-dcc"),
    path("certificates/<int:pk>/pack/", issued.Pack.as_view(), name="certificate-pack"),
    path(
        "certificates/<int:pk>/time-stamp/",
        issued.AskForTimeStamp.as_view(),
        name="certificate-time-stamp",
    ),
    path(
        "certificates/<int:pk>/stamped-copy/",
        issued.StampedCopy.as_view(),
        name="certificate-stamped-copy",
    ),
    path("certificates/<int:pk>/amend/", issued.Amend.as_view(), name="certificate-amend"),
    path(
        "certificates/<int:pk>/abandon/",
        issued.AbandonAmendment.as_view(),
        name="certificate-abandon",
    ),
    path("certificates/<int:pk>/withdraw/", issued.Withdraw.as_view(), name="certificate-withdraw"),
    # Printed on certificates, so this address can never change.
    path("c/<slug:token>", public.PublicPage.as_view(), name="public-certificate"),
    path(
        "api/v1/verification/<slug:token>/",
        public.PublicEndpoint.as_view(),
        name="api-verification",
    ),
    # The certificates of an earlier release
    path("upgrade-check/", upgrade.SuspectList.as_view(), name="upgrade-suspect-list"),
    path("upgrade-check/start/", upgrade.StartUpgradeCheck.as_view(), name="upgrade-check-start"),
    # Labels
    path("labels/", labels.Labels.as_view(), name="labels"),
    path("api/v1/labels/", Labels.as_view(), name="api-labels"),
    # Review
    path("review/", review.Queue.as_view(), name="review-queue"),
    path("review/<int:pk>/", review.ReviewPage.as_view(), name="review"),
    path("review/<int:pk>/approve/", review.Approve.as_view(), name="review-approve"),
    path("review/<int:pk>/return/", review.Return.as_view(), name="review-return"),
    path("review/<int:pk>/prepare/", review.PrepareAgain.as_view(), name="review-prepare"),
    path("review/<int:pk>/preview/", review.DraftPreview.as_view(), name="review-preview"),
    path("runs/<int:pk>/certificate/", review.OfRun.as_view(), name="run-certificate"),
    rest_routes(
        {
            "sealing-keys": SealingKeys,
            "nonconformities": Nonconformities,
            "affected-records": AffectedRecords,
            "certificates": Certificates,
            "upgrade-checks": UpgradeChecks,
            "upgrade-suspects": Suspects,
        }
    ),
]
