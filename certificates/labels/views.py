from functools import cached_property
from typing import Any

from django import forms
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse

from certificates.labels.printing import MOST_LABELS, STOCKS, labels_pdf
from certificates.models import CertificateDesign
from equipment.models import Equipment
from labcal.errors import Refusal
from labcal.files import download
from labcal.web.forms import show_refusal
from labcal.web.pages import Page


class LabelsForm(forms.Form):
    tags = forms.CharField(
        label="Asset tags",
        widget=forms.Textarea({"class": "tall"}),
        help_text=f"One on each line, up to {MOST_LABELS}. Repeat a tag for a second label.",
    )
    stock = forms.ChoiceField(choices=[(key, stock.title) for key, stock in STOCKS.items()])
    skip = forms.IntegerField(
        label="Labels already used on the sheet", min_value=0, initial=0, required=False
    )

    def clean_tags(self) -> list[int]:
        tags = [line.strip() for line in self.cleaned_data["tags"].splitlines() if line.strip()]
        if len(tags) > MOST_LABELS:
            raise forms.ValidationError(f"These are {len(tags)} tags: give at most {MOST_LABELS}.")
        items = Equipment.objects.annotate(folded=Lower("asset_tag"))
        # SQLite folds only ASCII letters, so the tags are looked for as typed too.
        found = items.filter(folded__in=[t.lower() for t in tags]) | items.filter(
            asset_tag__in=tags
        )
        pks = {tag.lower(): pk for tag, pk in found.values_list("asset_tag", "pk")}
        if unknown := [tag for tag in tags if tag.lower() not in pks]:
            raise forms.ValidationError(f"No item has the asset tag {', '.join(unknown[:10])}.")
        return [pks[tag.lower()] for tag in tags]


class Labels(Page):
    """A form that leads to a PDF. `?equipment=` fills it in."""

    template_name = "certificates/labels/form.html"
    title = "Equipment labels"

    @cached_property
    def form(self) -> LabelsForm:
        if "tags" in self.request.GET:
            return LabelsForm(self.request.GET)
        given = self.request.GET.getlist("equipment")[:MOST_LABELS]
        items = Equipment.objects.filter(
            pk__in=[pk for pk in given if pk.isdecimal() and len(pk) < 19]
        )
        tags = "\n".join(items.values_list("asset_tag", flat=True))
        return LabelsForm(
            initial={"tags": tags, "stock": CertificateDesign.current().paper.lower()}
        )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.form.is_valid():
            chosen = self.form.cleaned_data
            try:
                pdf = labels_pdf(chosen["tags"], STOCKS[chosen["stock"]], skip=chosen["skip"] or 0)
            except Refusal as refusal:
                show_refusal(self.form, refusal)
            else:
                return download(pdf, "labels.pdf", "application/pdf", inline=True)
        return super().get(request, *args, **kwargs)
