"""Choosing a DCC, and saying what its columns hold without choosing it again."""

import base64
import json
import zlib
from contextlib import suppress
from hashlib import sha256
from typing import Any

from django import forms
from django.conf import settings

from equipment.dcc.reader import open_dcc
from equipment.standards.dcc_results import DoubtfulTables, NamedTable, named_tables
from equipment.standards.headings import MEANINGS, Meaning
from labcal.errors import Refusal
from labcal.files import NamedFile, named_file

_SHOWN_ROWS = 8
_MOST_COLUMNS = 2000
_UPLOADS = ("dcc", "upload")


class DccForm(forms.Form):
    """Until the record is added nothing is stored, so the page itself carries the files."""

    dcc = forms.FileField(label="DCC file (XML)")
    upload = forms.FileField(label="The certificate as a PDF, if there is one", required=False)
    look_first = forms.BooleanField(label="Show its tables before importing", required=False)
    kept_dcc = forms.CharField(widget=forms.HiddenInput, required=False)
    kept_upload = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.chosen: dict[str, NamedFile | None] = dict.fromkeys(_UPLOADS)
        self.faults: list[Refusal] = []
        self.tables: list[NamedTable] = []
        self.column_fields: dict[str, str] = {}
        if self.is_bound:
            self.data = {name: self.data.get(name) for name in self.data}
            for name in _UPLOADS:
                self._keep(name)
        if dcc := self.chosen["dcc"]:
            # A file that cannot be opened is refused when it is imported.
            with suppress(Refusal):
                self._offer_meanings(dcc)

    def _keep(self, name: str) -> None:
        try:
            file = named_file(self.files.get(name), name) or _unpacked(
                self.data.get(f"kept_{name}")
            )
        except Refusal as refusal:
            self.faults.append(Refusal(refusal.message, field=name))
            file = None
        self.chosen[name], packed = file, _packed(file) if file else ""
        fits = len(packed) < settings.DATA_UPLOAD_MAX_MEMORY_SIZE * 0.4
        self.data = {**self.data, f"kept_{name}": packed if fits else ""}
        if file and fits:
            self.fields[name].required = False
            self.fields[name].help_text = f"{file.name} is kept, unless you choose another."
        elif file:
            self.fields[name].help_text = f"{file.name} is too large to keep. Choose it again."

    def _offer_meanings(self, dcc: NamedFile) -> None:
        self.tables = named_tables(open_dcc(dcc.content))
        digest = sha256(dcc.content).hexdigest()[:12]
        names = [name for each in self.tables for name in each.names]
        for number, name in enumerate(names[:_MOST_COLUMNS]):
            # Named after the file, so that an answer cannot pass to another one's column.
            key = self.column_fields[name] = f"column_{digest}_{number}"
            self.fields[key] = forms.ChoiceField(
                label=name, required=False, choices=[("", "Work it out"), *MEANINGS.items()]
            )

    def clean(self) -> None:
        for fault in self.faults:
            self.add_error(fault.field, fault.message)

    def columns(self) -> dict[str, Meaning]:
        answers = {name: self.cleaned_data[key] for name, key in self.column_fields.items()}
        return {name: meaning for name, meaning in answers.items() if meaning}

    def mark(self, doubtful: DoubtfulTables) -> None:
        for name, text in doubtful.doubts.items():
            self.add_error(self.column_fields.get(name), text)

    def shown_tables(self) -> list[dict[str, object]]:
        return [self._shown(each) for each in self.tables]

    def _shown(self, named: NamedTable) -> dict[str, object]:
        table, keys = named.table, map(self.column_fields.get, named.names)
        columns = [column.cells or (column.fault,) for column in table.columns]
        rows = [
            [cells[row] if row < len(cells) else "" for cells in columns]
            for row in range(min(table.length or 1, _SHOWN_ROWS))
        ]
        return {"table": table, "rows": rows, "fields": [self[key] for key in keys if key]}


def _packed(file: NamedFile) -> str:
    whole = json.dumps(file.name).encode() + b"\n" + file.content
    return base64.b64encode(zlib.compress(whole)).decode()


def _unpacked(packed: str | None) -> NamedFile | None:
    if not packed:
        return None
    unpacker = zlib.decompressobj()
    with suppress(ValueError, zlib.error, RecursionError):
        whole = unpacker.decompress(base64.b64decode(packed), settings.MAX_UPLOAD_BYTES + 2000)
        name, _, content = whole.partition(b"\n")
        if unpacker.eof:
            return NamedFile(str(json.loads(name)), content)
    raise Refusal("The file was not kept. Choose it again.")
