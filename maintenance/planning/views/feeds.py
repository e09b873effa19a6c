from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from core.accounts.permissions import Permission
from core.pages.access import Request, requires
from core.pages.actions import posted, refusals_on
from core.pages.addresses import site_address
from core.pages.repeats import SecretPage
from maintenance.planning.forms import FeedForm
from maintenance.planning.ical import calendar_file, feed_address
from maintenance.planning.queries import feed_by_secret, feeds, orders_in
from maintenance.planning.services.workshops import issue_feed, revoke_feed


@requires(Permission.VIEW)
def feed_list(request: Request) -> HttpResponse:
    form = FeedForm(request.user, posted(request))
    template = "maintenance/planning/feeds.html"
    context = {"form": form, "feeds": feeds(request.user)}
    if form.is_valid():
        with refusals_on(form):
            _feed, secret = issue_feed(request.user, **form.subject())
            context["address"] = feed_address(request, secret)
            instead = _("The address cannot be shown again. If you have not copied it, revoke it and make another.")
            return SecretPage(request, template, context, back="feeds", instead=instead)
    return render(request, template, context)


@require_POST
@requires(Permission.VIEW)
def feed_revoke(request: Request, pk: int) -> HttpResponse:
    revoke_feed(request.user, get_object_or_404(feeds(request.user), pk=pk))
    messages.success(request, _("The feed is revoked. Its address shows nothing any more."))
    return redirect("feeds")


@login_not_required
@never_cache
@require_safe
def calendar(request: HttpRequest, secret: str) -> HttpResponse:
    """Serves a feed. Calendar programs cannot sign in, so the secret in the address stands for a password."""
    feed = feed_by_secret(secret)
    if not feed:
        raise Http404
    content = calendar_file(str(feed), orders_in(feed), site_address(request.build_absolute_uri("/")))
    return HttpResponse(content, content_type="text/calendar; charset=utf-8")
