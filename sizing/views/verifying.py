"""The page that does what `shaftbook verify --suggest --pdf` does."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponseBase
from django.shortcuts import render
from django.utils.text import slugify
from django.utils.translation import gettext as _

from core.accounts.permissions import Permission
from core.pages.access import Request, requires
from core.pages.actions import posted
from core.pages.lists import download
from core.validation import messages_by_field
from sizing.conversion.suggestions import Advice, advise
from sizing.display.by_shaft import report
from sizing.display.comparison import Comparison
from sizing.files.text import as_json, decoded, examples, parse
from sizing.forms.verifying import DrivelineForm
from sizing.pdf.reports import files_pdf
from sizing.verification.examining import examine
from sizing.verification.facts import VerificationFacts

FIRST_EXAMPLE = "tipper"


@requires(Permission.VIEW)
def verify_page(request: Request) -> HttpResponseBase:
    """Starts from an example, so that there is always something to edit."""
    shipped = examples()
    text = shipped.get(request.GET.get("example", FIRST_EXAMPLE))
    if text is None:
        raise Http404
    form = DrivelineForm(posted(request), request.FILES or None, initial={"text": text})
    context: dict[str, Any] = {"title": _("Verify a driveline"), "examples": list(shipped), "form": form}
    try:
        if form.is_valid():
            text = decoded(form.content())
            context["form"] = DrivelineForm(initial={"text": text})
        if not form.errors:
            found = examine(parse(text), _("Driveline"))
            advice = advise(found)
            if "print" in request.POST:
                return download(files_pdf([(found, advice)]), f"{slugify(found.result.name) or 'driveline'}.pdf")
            context |= _result(found, advice)
    except ValidationError as error:
        context["refusals"] = messages_by_field(error)
    return render(request, "sizing/verify.html", context)


def _result(found: VerificationFacts, advice: Advice) -> dict[str, Any]:
    return {
        "report": report(found.result),
        "comparison": Comparison(found),
        "offers": [(each, Comparison(each.after), as_json(each.after.data)) for each in advice.suggestions],
        "obstacles": advice.obstacles,
    }
