"""Finding items by the words that people type."""

from django.db.models import Q

from labcal.web.lists import MOST_SEARCH_WORDS


def items_matching(text: str, path: str = "") -> Q:
    """The items, reached by `path`, whose identity or whereabouts hold each word of the text."""
    words = text.casefold().split()[:MOST_SEARCH_WORDS]
    return Q(*((f"{path}search_text__contains", word) for word in words))
