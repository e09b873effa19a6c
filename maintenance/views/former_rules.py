from functools import partial

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from core import text
from core.pages.access import Request, requires
from core.pages.actions import action_page, posted
from core.pages.lists import list_page
from core.permissions import Permission
from maintenance.columns.oversight import former_rule_columns
from maintenance.filters.oversight import FormerRuleFilter
from maintenance.forms.former_rules import CorrectionForm
from maintenance.queries.intervals import former_rules
from maintenance.services.former_rules import correct_former_rule


@requires(Permission.VIEW)
def former_rule_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        former_rules(request.user),
        former_rule_columns(request.user),
        FormerRuleFilter,
        title=_("Former duty classes and overrides"),
        template="maintenance/former_rules.html",
    )


@requires(Permission.OVERRIDE_INTERVALS)
def former_rule_correct(request: Request, pk: int) -> HttpResponse:
    rules = former_rules(request.user)
    rule = get_object_or_404(rules, pk=pk)
    alike = 0 if rule.kind else rules.filter(kind="", until=rule.until).count()
    words = {"what": rule.in_words, "day": text.day(rule.until)}
    return action_page(
        request,
        CorrectionForm(alike, posted(request)),
        partial(correct_former_rule, request.user, rule),
        title=_("Correct the past of %s") % rule.subject,
        intro=_("The time before %(day)s is judged by this: %(what)s.") % words,
        submit=_("Correct"),
        done=_("The past is corrected. The trend follows in some minutes."),
        back="former-rules",
    )
