"""Telling apart people whose names read alike."""

import re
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
    """The full name, with as much more as tells the user from every namesake."""
    if not (namesakes := namesakes_of(user)):
        return user.full_name
    if _as_read(user.username) in {_as_read(other.username) for other in namesakes}:
        return f"{user.full_name} ({user.username}, user {user.pk})"
    return f"{user.full_name} ({user.username})"


def namesakes_of(user: User) -> list[User]:
    """The other users who have or had a name that a reader could take for this one's."""
    others = User.objects.exclude(pk=user.pk).in_bulk()
    renamings = AuditEvent.objects.filter(action=CHANGED, before__has_key="full_name")
    names = [
        *((pk, other.full_name) for pk, other in others.items()),
        *((pk, other.full_name + other.username) for pk, other in others.items()),
        *renamings.values_list("subject_id", "before__full_name"),
    ]
    alike = {pk for pk, name in names if _read_alike(user.full_name, str(name))}
    return [other for pk, other in others.items() if pk in alike]


def _read_alike(one: str, other: str) -> bool:
    """Also in another order, with initials, or with a title or a middle name added."""
    if _as_read(one) == _as_read(other):
        return True
    fewer, more = sorted((_words(one), _words(other)), key=len)
    whole = [word for word in fewer if len(word) > 1 and word in more]
    fewer, more = ([word for word in words if word not in whole] for words in (fewer, more))
    initials = [a for a in fewer if any(a == b[0] or a[0] == b for b in more)]
    return bool(whole) and initials == fewer and len(whole + initials) > 1


def _words(name: str) -> list[str]:
    return [word for part in re.split(r"[\s.,()-]+", name) if (word := _as_read(part))]


def _as_read(name: str) -> str:
    """Without case, accents, spaces, punctuation or invisible characters."""
    plain = unicodedata.normalize("NFKD", name)
    letters = plain.casefold().upper().translate(_LOOKALIKES).casefold()
    visible = "".join(c for c in letters if c.isalnum() and c not in _BLANK_LETTERS)
    return visible.translate(_STROKES).replace("rn", "m")
