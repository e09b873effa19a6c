from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from core.accounts.permissions import Permission
from core.pages.access import Request, requires
from core.pages.actions import refusals_on
from sizing.calculators import CALCULATORS


@requires(Permission.VIEW)
def calculator_list(request: Request) -> HttpResponse:
    return render(request, "sizing/calculators.html", {"title": _("Calculators"), "calculators": CALCULATORS.values()})


@requires(Permission.VIEW)
def calculator_page(request: Request, slug: str) -> HttpResponse:
    """The question is in the address, so that an answer can be kept or sent as a link."""
    calculator = CALCULATORS.get(slug)
    if not calculator:
        raise Http404
    form, results = calculator.form(request.GET or None), []
    if form.is_valid():
        with refusals_on(form):
            answer = calculator.answer(form.cleaned_data)
            known = (each for each in calculator.outputs if answer[each.name] is not None)
            results = [(each.label, each.cell(answer[each.name])) for each in known]
    context = {"title": calculator.title, "calculator": calculator, "form": form, "results": results}
    return render(request, "sizing/calculator.html", context)
