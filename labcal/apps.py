import django_stubs_ext
from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate

# Lets annotations subscript Django's classes. This module is imported before any model or view.
django_stubs_ext.monkeypatch()


class LabCalConfig(AppConfig):
    name = "labcal"

    def ready(self) -> None:
        from labcal import database
        from labcal.audit import triggers
        from labcal.database import add_search_indexes

        connection_created.connect(database.tune_connection)
        pre_migrate.connect(triggers.before_migrating, sender=self)
        post_migrate.connect(triggers.after_migrating, sender=self)
        post_migrate.connect(add_search_indexes, sender=self)
