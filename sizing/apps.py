from django.apps import AppConfig


class SizingConfig(AppConfig):
    name = "sizing"

    def ready(self) -> None:
        from sizing import receivers  # noqa: F401 - importing connects them
