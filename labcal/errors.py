"""Refusals: the errors whose message is written for the person who caused them.

Pages show a refusal beside the form, REST answers it with a 4xx status, and the command line
prints it and exits with 2. Any other exception is a fault in LabCal.
"""


class Refusal(ValueError):
    """Bad input, or an action that the record's state does not allow."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field


class PartRefusal(Refusal):
    """The message says where the fault is. `problem` does not, for a page that shows the place."""

    def __init__(
        self, message: str, problem: str = "", *, part: str = "", field: str | None = None
    ) -> None:
        super().__init__(message, field=field)
        self.problem = problem
        self.part = part


class Forbidden(Refusal):
    """The actor may not do this."""


class Conflict(Refusal):
    """The record changed after the actor last saw it."""


class LockedOut(Refusal):
    """Too many wrong passwords: for a while, even the right one is refused."""
