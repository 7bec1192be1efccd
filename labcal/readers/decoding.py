"""Bytes to text. Unicode shows itself; a legacy code page is taken only where the letters agree."""

import codecs
import re
import unicodedata

from labcal.errors import Refusal
from labcal.readers.options import Unclear

MIXED = "utf-8+cp1252"
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "cp850": "DOS",
    "mac_roman": "Old Macintosh",
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The Western and Central European code pages write these alike.
_SHARED_LETTERS = "äöüßáéíóúâîôçëÄÖÜÁÉÍÓÚÂÎÔÇË"
_SHARED_SIGNS = "°µ±×§©®€–—‘’“”„…‰™·\xa0"
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_CONTROLS = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufeff]")


def decode(content: bytes, encoding: str = "") -> str:
    """The content as text. Raises `Unclear`, likeliest first, where code pages disagree."""
    encoding = encoding or _evident_encoding(content)
    try:
        text = _decoded(content, encoding)
        text.encode()  # Some codecs let half a surrogate pair through, which nothing can store.
    except LookupError:
        raise Refusal(f"“{encoding}” is not a known encoding.", field="encoding") from None
    except UnicodeError:
        raise Refusal(f"The file is not valid {encoding} text.", field="encoding") from None
    return text


def tidy(text: str) -> str:
    """The text without control codes, and with accents and line ends in one form."""
    text = _CONTROLS.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _decoded(content: bytes, encoding: str) -> str:
    if encoding != MIXED:
        return content.decode(encoding)
    return re.sub(
        "[\udc80-\udcff]",
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252"),
        content.decode("utf-8", "surrogateescape"),
    )


def _reads_as(content: bytes, encoding: str) -> bool:
    try:
        _decoded(content, encoding)
    except UnicodeError:
        return False
    return True


def _evident_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\x01\x04-\x08\x0e-\x19\x1c-\x1f]", start)) > 2 + len(start) / 50:
        raise Refusal("This is neither text nor a workbook. Save it as CSV or XLSX.")
    if _reads_as(content, "utf-8"):
        return "utf-8"
    words = list(dict.fromkeys(word[0] for word in _FOREIGN_WORD.finditer(content)))
    ambiguous = [word for word in words if not _plainly_western(word)]
    if not ambiguous:
        return "cp1252"
    raise _which_code_page(content, ambiguous)


def _plainly_western(word: bytes) -> bool:
    text = word.decode("cp1252", "replace")
    if re.fullmatch(r"[a-zµ]{1,2}[²³]|º[CF]", text):
        return True
    letters = [character for character in text if character not in _SHARED_SIGNS]
    accented = [letter for letter in letters if not letter.isascii()]
    # Other scripts come out as runs of signs and accented letters, with no plain letter between.
    return (
        set(accented) <= set(_SHARED_LETTERS)
        and len(accented) <= len(letters) / 2
        and not re.search(f"[{_SHARED_SIGNS}]{{2}}", text.replace("\xa0", " "))
    )


def _which_code_page(content: bytes, words: list[bytes]) -> Refusal:
    from charset_normalizer import from_bytes

    sample = b" ".join(words[:200])
    likely = [match.encoding for match in from_bytes(sample, cp_isolation=list(CODE_PAGES))]
    if len(re.findall(rb"[A-Za-z]", sample)) > len(sample) / 2:
        likely.insert(0, "cp1252")
    if any(_reads_as(word, "utf-8") for word in words):
        likely.insert(0, MIXED)
    shown = b", ".join(words[:3])
    choices: dict[str, str] = {}
    for encoding in dict.fromkeys([*likely, *CODE_PAGES]):
        if _reads_as(content, encoding) and _reads_as(shown, encoding):
            name = CODE_PAGES.get(encoding, "Unicode with Western European letters")
            choices[encoding] = f"{name}: {_decoded(shown, encoding)}"
    choices = dict(sorted(choices.items(), key=lambda each: not _spells_units(sample, each[0])))
    line = len(content[: content.find(words[0]) + 1].splitlines())
    return Unclear(
        "encoding",
        f"The file does not state its encoding. Which spelling is right (from line {line})?",
        choices,
    )


def _spells_units(sample: bytes, encoding: str) -> bool:
    return _reads_as(sample, encoding) and bool(re.search("°[CF]|℃", _decoded(sample, encoding)))
