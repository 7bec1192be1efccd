from django.urls import path

from certificates.design import api, views
from labcal.rest.views import rest_routes

urlpatterns = [
    path("design/", views.EditDesign.as_view(), name="design"),
    path("design/preview/", views.DesignPreview.as_view(), name="design-preview"),
    path("design/preview/pdf/", views.PreviewPdf.as_view(), name="design-preview-pdf"),
    path("design/keys/", views.KeyList.as_view(), name="key-list"),
    path("design/keys/generate/", views.GenerateKey.as_view(), name="key-generate"),
    path("design/keys/upload/", views.UploadKey.as_view(), name="key-upload"),
    path("seal-keys.pem", views.seal_certificates, name="seal-certificates"),
    path("api/v1/design/", api.Design.as_view(), name="api-design"),
    path("api/v1/design/preview/", api.Preview.as_view(), name="api-design-preview"),
    rest_routes({"sealing-keys": api.SealingKeys}),
]
