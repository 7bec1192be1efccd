from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("equipment", "0004_instrument_models")]

    operations = [
        migrations.AddField(
            model_name="calibrationrecord",
            name="intrinsic_reference",
            field=models.TextField(blank=True, db_default="", default=""),
        ),
    ]
