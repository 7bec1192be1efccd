from functools import cached_property

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from certificates.design import services
from certificates.design.countries import country_of_zone, is_country
from certificates.design.current import public_certificates
from certificates.design.example import preview_snapshot
from certificates.design.forms import DESIGN_FIELDS, DesignForm, KeyForm
from certificates.document.rendering import render_html, render_specimen
from certificates.models import CertificateDesign, SealingKey
from certificates.snapshot.model import Snapshot
from labcal.errors import Refusal
from labcal.files import download, read_upload
from labcal.models import HasPage, LabProfile
from labcal.roles import Permission
from labcal.web.access import requires
from labcal.web.pages import EditPage, FormPage, Guarded, Page


class EditDesign(EditPage[CertificateDesign, DesignForm]):
    access = Permission.CONFIGURE
    form_class = DesignForm
    template_name = "certificates/design/design.html"
    title = "Certificate design"
    done_message = "Saved. It applies to drafts made from now on."

    @cached_property
    def record(self) -> CertificateDesign:
        return CertificateDesign.current()

    def lacks_country(self) -> bool:
        stated = CertificateDesign.current().country
        return not is_country(stated or country_of_zone(LabProfile.current().time_zone))

    def perform(self, form: DesignForm) -> HasPage | str:
        self.logo = form.uploaded_logo()
        return super().perform(form)

    def save(self, changes: dict[str, object], revision: int) -> str:
        settings = {name: changes[name] for name in DESIGN_FIELDS}
        if changes.get("remove_logo"):
            settings["logo"] = None
        services.update_design(self.actor, settings, revision, logo=self.logo)
        return "design"


class DesignPreview(Guarded):
    """The example certificate in the design as it is typed. Nothing is saved."""

    access = Permission.CONFIGURE

    def post(self, request: HttpRequest) -> HttpResponse:
        try:
            context = {"document": render_html(self.snapshot(), specimen=True, for_screen=True)}
        except Refusal as refusal:
            context = {"problem": refusal.message}
        return render(request, "certificates/design/preview.html", context)

    def snapshot(self) -> Snapshot:
        design = CertificateDesign.current()
        form = DesignForm(self.request.POST, self.request.FILES, instance=design)
        if not form.is_valid():
            wrong = [f"{field.label}: {field.errors[0]}" for field in form if field.errors]
            raise Refusal(" ".join(wrong))
        if form.cleaned_data.get("remove_logo"):
            design.logo = None
        return preview_snapshot(design, form.uploaded_logo())


class PreviewPdf(DesignPreview):
    def post(self, request: HttpRequest) -> HttpResponse:
        pdf = render_specimen(self.snapshot())
        return download(pdf, "specimen.pdf", "application/pdf", inline=True)


class KeyList(Page):
    template_name = "certificates/design/keys.html"
    title = "Sealing keys"

    @cached_property
    def keys(self) -> QuerySet[SealingKey]:
        return SealingKey.objects.all()


class GenerateKey(FormPage[forms.Form]):
    access = Permission.CONFIGURE
    form_class = forms.Form
    title = "Generate a new sealing key"
    intro = (
        "The new key is in the lab's present name, and seals every certificate from now on. "
        "Earlier certificates still verify. Customers who trust your key will need the new one."
    )
    submit_label = "Generate and use it"
    done_message = "The new key is in use."

    def perform(self, form: forms.Form) -> SealingKey:
        return services.generate_key(self.actor)


class UploadKey(FormPage[KeyForm]):
    access = Permission.CONFIGURE
    form_class = KeyForm
    title = "Use the lab's own key"
    intro = "It seals every certificate from now on. Earlier certificates still verify."
    submit_label = "Use this key"
    done_message = "The uploaded key is in use."

    def perform(self, form: KeyForm) -> SealingKey:
        content = read_upload(form.cleaned_data["file"])
        return services.upload_key(self.actor, content, form.cleaned_data["password"])


@requires(Permission.PUBLIC)
def seal_certificates(request: HttpRequest) -> HttpResponse:
    """For `labcal verify --trust`. Every sealed PDF holds one of these, so none is a secret."""
    return download(public_certificates(), "seal-keys.pem", "application/x-pem-file")
