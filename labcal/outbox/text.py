"""Users' text in a message, without characters that steer a terminal or a mail program."""

import re

# Control characters but the line feed, and those that reverse the direction of what follows.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def plain_text(text: str) -> str:
    return _CONTROLS.sub(" ", text.replace("\r\n", "\n"))


def one_line(text: object) -> str:
    return plain_text(str(text)).replace("\n", " ")
