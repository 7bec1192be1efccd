import re
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from labcal.errors import Refusal
from labcal.numbers import decimal_text


class DecimalTextField(models.CharField[str, str]):
    """A number with its written digits. SQLite's decimals would drop trailing zeros."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("max_length", 60)
        super().__init__(*args, **kwargs)

    def clean(self, value: object, model_instance: models.Model | None) -> str:
        try:
            return str(super().clean(decimal_text(str(value)), model_instance))
        except Refusal as refusal:
            raise ValidationError(refusal.message, code="invalid") from refusal


# PostgreSQL has no NUL, and UTF-8 has no half of a surrogate pair.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def require_storable(value: object, field: str | None) -> None:
    """Refuse text, or JSON that holds text, with a character that could not be stored."""
    if isinstance(value, str):
        if found := _UNSTORABLE.search(value):
            code = f"U+{ord(found[0]):04X}"
            raise Refusal(f"The text holds {code}, which is not a character.", field=field)
    elif isinstance(value, dict | list | tuple):
        for member in value.items() if isinstance(value, dict) else value:
            require_storable(member, field)
