import django.db.models.deletion
from django.db import migrations, models

import certificates.models.design


class Migration(migrations.Migration):
    dependencies = [
        ("certificates", "0003_tests_of_record_points"),
        ("labcal", "0004_outbox"),
    ]

    operations = [
        migrations.AddField(
            model_name="certificatedesign",
            name="time_stamp_url",
            field=models.CharField(
                blank=True,
                help_text="The address of an RFC 3161 service, which is sent a hash of each new seal. Leave it empty, and none is contacted.",
                max_length=500,
                validators=[certificates.models.design.validate_authority_address],
                verbose_name="time-stamp authority",
            ),
        ),
        migrations.CreateModel(
            name="TimeStamp",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "fault",
                    models.TextField(blank=True, help_text="Why the issued PDF has no time stamp."),
                ),
                ("timed_out_at", models.DateTimeField(blank=True, db_index=True, null=True)),
                ("stamped_at", models.DateTimeField(blank=True, null=True)),
                ("authority", models.TextField(blank=True)),
                (
                    "certificate",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="time_stamp",
                        to="certificates.certificate",
                    ),
                ),
                (
                    "copy",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="labcal.storedfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
