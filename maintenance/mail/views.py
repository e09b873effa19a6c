from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from core.accounts.permissions import Permission
from core.models import Checkpoint
from core.pages.access import Request, requires
from core.pages.actions import refusals_as_messages
from core.pages.cells import Badge
from core.pages.lists import Column, list_page
from maintenance.mail.filters import LetterFilter
from maintenance.mail.queries import logged_mail
from maintenance.mail.services.sending import POST_MAIL, queue_test_mail
from maintenance.models.mail import Letter, LetterStatus

_BADGE_STYLES: dict[str, str] = {
    LetterStatus.SENDING: "running",
    LetterStatus.SENT: "done",
    LetterStatus.UNCERTAIN: "warn",
    LetterStatus.DROPPED: "cancelled",
}


def _status(letter: Letter) -> Badge:
    return Badge(letter.get_status_display(), _BADGE_STYLES.get(letter.status, letter.status))


COLUMNS = [
    Column(gettext_lazy("Mail"), "get_kind_display", sort="kind"),
    Column(gettext_lazy("Status"), _status, sort="status"),
    Column(gettext_lazy("To"), "user", sort="user__username"),
    Column(gettext_lazy("Last tried"), "tried_at", sort="tried_at"),
    Column(gettext_lazy("Next try"), lambda each: each.next_try_at if each.status == LetterStatus.QUEUED else None),
    Column(gettext_lazy("Problem"), "error"),
]


@requires(Permission.VIEW)
def mail_log(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        logged_mail(request.user),
        COLUMNS,
        LetterFilter,
        title=_("Mail log"),
        template="maintenance/mail/log.html",
        sends_mail=settings.SHAFTBOOK_SENDS_MAIL,
        last_run=Checkpoint.objects.filter(name=POST_MAIL).values_list("reached_at", flat=True).first(),
    )


@require_POST
@requires(Permission.VIEW)
def mail_test(request: Request) -> HttpResponse:
    with refusals_as_messages(request):
        queue_test_mail(request.user)
        messages.success(request, _("A test mail to %s is queued.") % request.user.email)
    return redirect("letters")
