"""Extra routes of a `Records` view, each declared together with its place in the OpenAPI document.

They are for one record unless `detail=False`. Other options are those of REST framework's `action`.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.fields import empty
from rest_framework.request import Request

from labcal.files import download_upload
from labcal.rest.schema import file_response
from labcal.rest.views import Records

F = TypeVar("F", bound=Callable[..., Any])


def post_action(body: Any = None, responses: Any = empty, **options: Any) -> Callable[[F], F]:
    """Without `responses`, it answers with the view's own kind of record."""
    return _documented("post", extend_schema(request=body, responses=responses), **options)


def get_action(responses: Any = empty, query: Any = None, **options: Any) -> Callable[[F], F]:
    schema = extend_schema(responses=responses, parameters=[query] if query else None)
    return _documented("get", schema, **options)


def download_action(field: str) -> Callable[..., HttpResponse]:
    """Hands out the stored file in that field of the record. Assign it to the field's name."""

    def download(self: Records[Any], request: Request, pk: str) -> HttpResponse:
        return download_upload(getattr(self.get_object(), field))

    download.__name__ = field
    return get_action(file_response())(download)


def _documented(method: Any, schema: Any, detail: bool = True, **options: Any) -> Callable[[F], F]:
    return lambda handler: schema(action([method], detail=detail, **options)(handler))
