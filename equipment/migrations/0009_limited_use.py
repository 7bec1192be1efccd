from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0008_certified_curves"),
    ]

    operations = [
        migrations.AddField(
            model_name="calibrationrecord",
            name="verdict_in_use",
            field=models.CharField(
                blank=True,
                choices=[
                    ("pass", "Pass"),
                    ("conditional_pass", "Conditional pass"),
                    ("undecided", "Undecided"),
                    ("conditional_fail", "Conditional fail"),
                    ("fail", "Fail"),
                ],
                db_default="",
                default="",
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="calibrationrecord",
            name="disposition",
            field=models.CharField(
                blank=True,
                choices=[
                    ("quarantine", "Quarantine it, and do not renew its due date"),
                    ("renew", "Keep it in use, and renew its due date"),
                    ("limit", "Keep it in use outside its limited ranges, and renew its due date"),
                    ("supplement", "Keep it in use outside any limited ranges, with its due date"),
                ],
                db_default="",
                default="",
                max_length=12,
            ),
        ),
    ]
