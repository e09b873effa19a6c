import secrets

from django.db import transaction
from django.utils import timezone

from core import audit
from core.accounts.permissions import Actor, require_self_or_administrator
from core.models import ApiToken, User


@transaction.atomic
def issue_token(actor: Actor, user: User, name: str) -> tuple[ApiToken, str]:
    """Returns the token and its secret, which nobody can read again."""
    require_self_or_administrator(actor, user)
    secret = f"sb_{secrets.token_urlsafe(32)}"
    token = ApiToken(prefix=secret[:8], digest=ApiToken.digest_of(secret))
    audit.save(actor, "issued", token, {"user": user, "name": name})
    return token, secret


@transaction.atomic
def revoke_token(actor: Actor, token: ApiToken) -> None:
    require_self_or_administrator(actor, token.user)
    if token.revoked_at is None:
        audit.save(actor, "revoked", token, {"revoked_at": timezone.now()})


@transaction.atomic
def revoke_all_tokens(actor: Actor, user: User) -> int:
    """Returns how many there were."""
    require_self_or_administrator(actor, user)
    if count := user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(actor, "tokens revoked", user, count=count)
    return count
