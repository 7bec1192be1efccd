from typing import Any

from django import forms

from certificates.models import CertificateDesign
from labcal.files import read_upload

DESIGN_FIELDS = [
    *("accreditation", "accreditation_number", "country"),
    *("title", "traceability", "scope", "reproduction", "number_pattern"),
    *("paper", "decimal_sign", "plots", "budget_annex", "embed_budgets"),
    "time_stamp_url",
]


class DesignForm(forms.ModelForm[CertificateDesign]):
    logo = forms.FileField(
        required=False,
        help_text="PNG or JPEG. It is printed at most 60 mm wide and 20 mm high.",
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )
    remove_logo = forms.BooleanField(label="Remove the present logo", required=False)

    sections = {
        "Letterhead": ["logo", "remove_logo", "accreditation", "accreditation_number", "country"],
        "Wording": ["title", "number_pattern", "traceability", "scope", "reproduction"],
        "Layout": ["paper", "decimal_sign", "plots", "budget_annex", "embed_budgets"],
        "Seal": ["time_stamp_url"],
    }

    class Meta:
        model = CertificateDesign
        fields = DESIGN_FIELDS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo:
            del self.fields["remove_logo"]

    def clean_country(self) -> str:
        return str(self.cleaned_data["country"]).upper()

    def uploaded_logo(self) -> bytes | None:
        upload = self.cleaned_data["logo"]
        return read_upload(upload, "logo") if upload else None


class KeyForm(forms.Form):
    file = forms.FileField(
        label="PKCS#12 file",
        help_text="A .p12 or .pfx file with the private key and its certificate.",
    )
    password = forms.CharField(
        label="The file's password",
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
        help_text="It opens the file once, and is not kept.",
    )
