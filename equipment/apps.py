from django.apps import AppConfig

from labcal.accounts.signals import access_ended


class EquipmentConfig(AppConfig):
    name = "equipment"

    def ready(self) -> None:
        from equipment.schedules.receivers import end_calendar_address

        access_ended.connect(end_calendar_address)
