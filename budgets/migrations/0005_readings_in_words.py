from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("budgets", "0004_function_of_a_standard")]

    # The column is text already, and rebuilding the table on SQLite would drop its triggers.
    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterField("reading", "value", models.CharField(max_length=60))
            ]
        )
    ]
