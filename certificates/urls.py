from django.urls import include, path

urlpatterns = [
    path("", include("certificates.design.urls")),
    path("", include("certificates.impact.urls")),
    path("", include("certificates.issued.urls")),
    path("", include("certificates.labels.urls")),
    path("", include("certificates.review.urls")),
]
