from django.apps import AppConfig


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from core import lookups, tasks  # noqa: F401 - jobs are sent by their task's name
        from core.services import password_resets  # noqa: F401 - registers its job

        lookups.register()
