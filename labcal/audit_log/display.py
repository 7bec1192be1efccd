"""Audit events in the words of the pages, not of the database."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db import models
from django.utils import timezone
from django.utils.text import capfirst

from labcal.models import AuditEvent


@dataclass(frozen=True)
class Change:
    field: str
    before: str
    after: str


def model_of(event: AuditEvent) -> type[models.Model] | None:
    try:
        return apps.get_model(event.subject_type)
    except (LookupError, ValueError):
        return None


def subject_url(event: AuditEvent) -> str | None:
    model = model_of(event)
    if model is None or not hasattr(model, "get_absolute_url"):
        return None
    subject = model._default_manager.filter(pk=event.subject_id).first()
    return subject.get_absolute_url() if subject else None


def changes_of(event: AuditEvent) -> Iterator[Change]:
    model = model_of(event)
    fields = {field.attname: field for field in model._meta.concrete_fields} if model else {}
    before, after = event.before or {}, event.after or {}
    # In the model's order, then any field that the model has since lost.
    for name in dict.fromkeys([*fields, *before, *after]):
        field = fields.get(name)
        old, new = (_in_words(state.get(name), field) for state in (before, after))
        if old or new:
            yield Change(capfirst(str(field.verbose_name) if field else name), old, new)


def _in_words(value: object, field: "models.Field[Any, Any] | None" = None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, dict):
        return _mapping_in_words(value)
    if isinstance(value, list):
        joint = "\n" if any(isinstance(member, dict) for member in value) else ", "
        return joint.join(_in_words(member) for member in value)
    if isinstance(field, models.ForeignKey):
        return str(field.related_model._default_manager.filter(pk=value).first() or value)
    if isinstance(field, models.DateTimeField):
        return f"{timezone.localtime(datetime.fromisoformat(str(value))):%Y-%m-%d %H:%M:%S}"
    return str(dict(field.flatchoices).get(value, value) if field else value)


def _mapping_in_words(mapping: dict[str, object]) -> str:
    if list(mapping) == ["sha256"]:
        return f"A long value with the SHA-256 hash {mapping['sha256']}"
    described = ((key.replace("_", " "), _in_words(member)) for key, member in mapping.items())
    return "; ".join(f"{key} {words}" for key, words in described if words)
