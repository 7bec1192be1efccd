"""Telling apart people whose names read alike."""

import unicodedata

from labcal.accounts.history import CHANGED
from labcal.models import AuditEvent, User

# Cyrillic and Greek capitals that are drawn like Latin ones, and Latin ones drawn like each other.
_LOOKALIKES = str.maketrans(
    "АВЕКМНОРСТУХЅІЈҺԀΑΒΕΖΗΙΚΜΝΟΡΤΥΧ",
    "ABEKMHOPCTYXSIJHDABEZHIKMNOPTYX",
)
_STROKES = str.maketrans("l10", "iio")
_BLANK_LETTERS = "\u115f\u1160"


def name_to_sign(user: User) -> str:
    """The full name, with the username if another user has or had a name that reads the same."""
    names = set()
    for username, name in User.objects.exclude(pk=user.pk).values_list("username", "full_name"):
        names |= {name, name + username}
    renamings = AuditEvent.objects.filter(action=CHANGED, before__has_key="full_name")
    names |= set(renamings.exclude(subject_id=user.pk).values_list("before__full_name", flat=True))
    if _as_read(user.full_name) in {_as_read(str(name)) for name in names}:
        return f"{user.full_name} ({user.username})"
    return user.full_name


def _as_read(name: str) -> str:
    """Without case, accents, spaces, punctuation or invisible characters."""
    plain = unicodedata.normalize("NFKD", name)
    letters = plain.casefold().upper().translate(_LOOKALIKES).casefold()
    return "".join(c for c in letters if c.isalnum() and c not in _BLANK_LETTERS).translate(
        _STROKES
    )
