from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from labcal.errors import Refusal
from labcal.web.lists import LAST_PAGE, PAGE_SIZE, stably_ordered

if TYPE_CHECKING:
    from rest_framework.views import APIView

# Name: default and greatest value.
_PARAMETERS = {"page": (1, LAST_PAGE), "page_size": (PAGE_SIZE, 500)}


class LookaheadPagination(BasePagination):
    """Numbered pages without a total, whose count would grow with the table."""

    def paginate_queryset(
        self, queryset: Any, request: Request, view: "APIView | None" = None
    ) -> list[Any]:
        page, size = (_whole_number(request, name) for name in _PARAMETERS)
        ordered = stably_ordered(queryset) if isinstance(queryset, QuerySet) else queryset
        rows = list(ordered[(page - 1) * size : page * size + 1])
        url = request.build_absolute_uri()
        self.links = {
            "next": replace_query_param(url, "page", page + 1) if len(rows) > size else None,
            "previous": replace_query_param(url, "page", page - 1) if page > 1 else None,
        }
        return rows[:size]

    def get_paginated_response(self, data: object) -> Response:
        return Response({**self.links, "results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        link = {"type": "string", "format": "uri", "nullable": True}
        return {
            "type": "object",
            "required": ["next", "previous", "results"],
            "properties": {"next": link, "previous": link, "results": schema},
        }

    def get_schema_operation_parameters(self, view: "APIView") -> list[dict[str, Any]]:
        return [
            {
                "name": name,
                "in": "query",
                "schema": {"type": "integer", "minimum": 1, "maximum": most, "default": default},
            }
            for name, (default, most) in _PARAMETERS.items()
        ]


def _whole_number(request: Request, name: str) -> int:
    default, most = _PARAMETERS[name]
    text = request.query_params.get(name, str(default))
    if not (text.isdecimal() and len(text) < 20 and 1 <= int(text) <= most):
        raise Refusal(f"Give a whole number from 1 to {most}.", field=name)
    return int(text)
