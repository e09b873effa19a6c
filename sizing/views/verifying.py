from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from core.pages.access import Request, requires
from core.pages.actions import posted
from core.permissions import Permission
from core.validation import messages_by_field
from sizing.files.parsing import decoded, examples, parse
from sizing.files.reading import verify_data
from sizing.forms.verifying import DrivelineForm
from sizing.presentation import report

FIRST_EXAMPLE = "tipper"


@requires(Permission.VIEW)
def verify_page(request: Request) -> HttpResponse:
    """Starts from an example, so that there is always something to edit."""
    shipped = examples()
    if (text := shipped.get(request.GET.get("example", FIRST_EXAMPLE))) is None:
        raise Http404
    form = DrivelineForm(posted(request), request.FILES or None, initial={"text": text})
    context: dict[str, Any] = {"title": _("Verify a driveline"), "examples": list(shipped), "form": form}
    try:
        if form.is_valid():
            text = decoded(form.content())
            context["form"] = DrivelineForm(initial={"text": text})
        if not form.errors:
            context["report"] = report(verify_data(parse(text), _("Driveline")))
    except ValidationError as error:
        context["refusals"] = messages_by_field(error)
    return render(request, "sizing/verify.html", context)
