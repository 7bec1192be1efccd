import django_filters
import django_tables2 as tables

from labcal.web.badges import badge
from labcal.web.lists import Filters, Table


class UserFilters(Filters):
    search_fields = ("username", "full_name", "email")

    is_active = django_filters.BooleanFilter(label="Active")


class UserTable(Table):
    username = tables.Column(linkify=("user-edit", [tables.A("pk")]))
    full_name = tables.Column()
    email = tables.Column()
    role_names = tables.Column("Roles", orderable=False)
    is_active = tables.Column("Status")
    last_login = tables.DateTimeColumn()

    def render_is_active(self, value: bool) -> str:
        return badge(self.value_is_active(value))

    def value_is_active(self, value: bool) -> str:
        return "active" if value else "inactive"
