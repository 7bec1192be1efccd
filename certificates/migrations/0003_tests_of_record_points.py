"""Release 1 dropped the test of each point on the way from a result to the item's record."""

from typing import Any

from django.db import migrations

BATCH = 500


def note_tests(apps: Any, schema_editor: Any) -> None:
    """Beside the points, in a column of its own: the audit trail vouches for those as stored."""
    records = apps.get_model("equipment", "CalibrationRecord")
    issued = apps.get_model("certificates", "Certificate").objects.exclude(record=None)
    rows = issued.order_by("pk").values_list(
        "pk", "record_id", "record__points", "result__stored_outcome__record"
    )
    last = 0
    while batch := list(rows.filter(pk__gt=last)[:BATCH]):
        last = batch[-1][0]
        alike: dict[tuple[str, ...], list[int]] = {}
        for _, record, points, results in batch:
            if results and len(results) == len(points) and not any("test" in p for p in points):
                alike.setdefault(tuple(each["test"] for each in results), []).append(record)
        for tests, keys in alike.items():
            records.objects.filter(pk__in=keys).update(point_tests=list(tests))


class Migration(migrations.Migration):
    dependencies = [
        ("certificates", "0002_carried_findings"),
        ("equipment", "0007_tests_of_points"),
    ]

    operations = [migrations.RunPython(note_tests, migrations.RunPython.noop)]
