"""Making the demo, and keeping it current. It never takes the place of anything but an earlier demo."""

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from core import audit
from core.accounts.permissions import System
from core.accounts.services import users
from core.jobs.progress import Progress, unwatched
from core.models import AuditEntry, Checkpoint, Role, User
from fleet.services.depots import save_depot
from maintenance.derive import rebuild
from shaftbook import installation
from shaftbook.demo import conversions, episodes, reports
from shaftbook.demo.planning import set_up_workshops
from shaftbook.demo.profiles import DEPOTS
from shaftbook.demo.records import insert_fleet

DEFAULT_SIZE = 62
_DEMO = "demo"
_GENERATOR = System("(demo)")


def make_current(progress: Progress = unwatched) -> None:
    """Generate the demo if there is none. Renew one of an earlier day in the default mode, which can keep a copy."""
    made = Checkpoint.recall(_DEMO)
    if not made or (made["day"] != str(timezone.localdate()) and installation.is_default_mode()):
        generate(made.get("size", DEFAULT_SIZE), progress)


def generate(size: int, progress: Progress = unwatched) -> None:
    today = timezone.localdate()
    _clear()
    with transaction.atomic():
        people = {role: users.add_user(_GENERATOR, username=role, role=role) for role in Role.values}
        depots = {name: save_depot(_GENERATOR, None, name=name) for name in DEPOTS}
        has_episodes = size >= episodes.SMALLEST_FLEET
        insert_fleet(size - episodes.NEWCOMERS if has_episodes else size, depots, today, progress)
        for depot in depots.values():
            audit.record(_GENERATOR, "history generated", depot)
        rebuild(progress)
        if has_episodes:
            episodes.play(people, list(depots.values()), today)
            set_up_workshops(people)
            conversions.play(people, today)
            episodes.receive_unknown_vehicles(today)
            reports.play(people, today)
        last_entry = AuditEntry.objects.aggregate(last=Max("pk"))["last"]
        Checkpoint.reach(_DEMO, day=str(today), size=size, last_entry=last_entry)


def new_passwords() -> dict[str, str]:
    """Give each demo user a new password to show, since only hashes are stored."""
    demo_users = User.objects.filter(username__in=Role.values).order_by("pk")
    return {user.username: users.reset_password(_GENERATOR, user) for user in demo_users}


def _clear() -> None:
    made = Checkpoint.recall(_DEMO)
    if made and installation.is_default_mode():
        if AuditEntry.objects.filter(pk__gt=made["last_entry"]).exclude(actor=_GENERATOR.username).exists():
            installation.snapshot(f"changed-demo-{timezone.localtime():%Y%m%d-%H%M%S}")
        call_command("flush", interactive=False, verbosity=0)
    elif AuditEntry.objects.exists():
        where = settings.SHAFTBOOK_DATA_DIR if installation.is_default_mode() else "The database at DATABASE_URL"
        message = f"{where} holds data already, and the demo needs an empty installation. Nothing was changed."
        raise CommandError(message, returncode=2)
