"""A table as a download, in flat memory however long it is."""

from collections.abc import Iterable, Sequence
from tempfile import TemporaryFile

from django.http import FileResponse, HttpResponseBase, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from labcal.spreadsheets import csv_chunks, write_xlsx

EXPORT_KINDS = ("csv", "xlsx")


def export_response(
    title: str, kind: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> HttpResponseBase:
    name = f"{slugify(title)}-{timezone.localdate()}.{kind}"
    if kind == "csv":
        return csv_response(name, header, rows)
    workbook = TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_xlsx(header, rows, workbook)
    workbook.seek(0)
    return FileResponse(workbook, as_attachment=True, filename=name)


def csv_response(
    name: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> StreamingHttpResponse:
    return StreamingHttpResponse(
        csv_chunks(header, rows),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, name)},
    )
