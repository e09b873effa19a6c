from django.apps import AppConfig


class MaintenanceConfig(AppConfig):
    name = "maintenance"

    def ready(self) -> None:
        from maintenance import derive, receivers, tasks  # noqa: F401 - they register themselves
