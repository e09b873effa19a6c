from django.apps import AppConfig


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from core import tasks  # noqa: F401 - jobs are sent by their task's name
        from core.accounts.services import password_resets  # noqa: F401 - registers its job
        from core.database import lookups

        lookups.register()
