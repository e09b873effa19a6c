from django.apps import AppConfig


class MaintenanceConfig(AppConfig):
    name = "maintenance"

    def ready(self) -> None:
        from fleet.signals import history_changed
        from maintenance import hooks, receivers, tasks  # noqa: F401 - they register themselves
        from maintenance.mail.receivers import follow_outages

        history_changed.connect(follow_outages)  # Only now, as it reads the holds that `receivers` derives.
