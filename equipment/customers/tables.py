import django_filters
import django_tables2 as tables

from labcal.web.lists import Filters, Table


class CustomerFilters(Filters):
    search_fields = ("name", "contact", "email", "address")

    is_in_house = django_filters.BooleanFilter(label="In-house")


class CustomerTable(Table):
    name = tables.Column(linkify=True)
    is_in_house = tables.Column("Kind")
    contact = tables.Column()
    email = tables.Column()
    phone = tables.Column()
    address = tables.Column(visible=False)

    def render_is_in_house(self, value: bool) -> str:
        return "In-house department" if value else "Outside client"
