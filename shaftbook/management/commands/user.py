from argparse import ArgumentParser
from typing import Any

from django.db import transaction

from core.accounts.permissions import COMMAND_LINE
from core.accounts.services import sign_ins, tokens, users
from core.models import Role, User
from fleet.queries import depot_by_name
from fleet.services.depots import save_member
from shaftbook.management import base


class Command(base.Command):
    help = "Add a user, give one a new password, unlock them or revoke their tokens. A password is printed once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        add = actions.add_parser("add", help="add a user")
        add.add_argument("name")
        add.add_argument("--role", choices=Role.values, required=True)
        add.add_argument("--depot", action="append", default=[], help="limit them to this depot; repeatable")
        add.add_argument("--token", action="store_true", help="print an API token as the last line")
        actions.add_parser("password", help="give a user a new password").add_argument("name")
        actions.add_parser("unlock", help="end the wait after too many wrong passwords").add_argument("name")
        actions.add_parser("revoke", help="revoke all of a user's API tokens").add_argument("name")

    def handle(self, *, action: str, name: str, **given: Any) -> None:
        if action == "add":
            lines = _add(name, given["role"], given["depot"], with_token=given["token"])
        else:
            perform = {"password": _new_password, "unlock": _unlock, "revoke": _revoke}[action]
            lines = [perform(_user(name))]
        self.stdout.write("\n".join(lines))


@transaction.atomic
def _add(name: str, role: str, depot_names: list[str], *, with_token: bool) -> list[str]:
    depots = [depot_by_name(COMMAND_LINE, depot) for depot in depot_names]
    user = save_member(COMMAND_LINE, None, username=name, role=role, depots=depots)
    lines = [f"Added {name} as {role}, for {', '.join(map(str, depots)) or 'all depots'}."]
    if role != Role.FEED:
        lines.append(_new_password(user))
    if with_token:
        lines += ["API token:", tokens.issue_token(COMMAND_LINE, user, "Issued with the user")[1]]
    return lines


def _user(name: str) -> User:
    if user := User.objects.filter(username__iexact=name).first():
        return user
    raise base.BadInputError(f"There is no user “{name}”.")


def _new_password(user: User) -> str:
    return f"Password: {users.reset_password(COMMAND_LINE, user)}"


def _unlock(user: User) -> str:
    if not user.is_active:
        raise base.BadInputError(f"An administrator has locked {user.username}. That is undone under Users.")
    sign_ins.unlock(COMMAND_LINE, user)
    return f"{user.username} can try again now."


def _revoke(user: User) -> str:
    return f"Tokens revoked: {tokens.revoke_all_tokens(COMMAND_LINE, user)}."
