from django.apps import AppConfig


class SizingConfig(AppConfig):
    name = "sizing"

    def ready(self) -> None:
        from sizing import receivers, tasks  # noqa: F401 - importing registers them
