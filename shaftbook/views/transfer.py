from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render

from core.importing import Report, run_export, run_import
from core.pages.access import Request, requires
from core.pages.actions import posted
from core.pages.lists import download
from core.permissions import Permission
from core.tables.errors import TableError
from core.tables.writing import FORMATS
from shaftbook.forms import KINDS, ImportForm
from shaftbook.transfer import IMPORTERS


@requires(Permission.IMPORT)
def import_page(request: Request) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None, initial={"kind": request.GET.get("kind")})
    context = {"report": _import(request, form) if form.is_valid() else None}
    return render(request, "shaftbook/import.html", {"form": form, "kinds": _kinds(), **context})


@requires(Permission.VIEW)
def export_page(request: Request) -> HttpResponse:
    return render(request, "shaftbook/export.html", {"kinds": _kinds()})


@requires(Permission.VIEW)
def export_file(request: Request, kind: str, file_format: str) -> HttpResponseBase:
    if kind not in IMPORTERS or file_format not in FORMATS:
        raise Http404
    return download(run_export(request.user, IMPORTERS[kind], file_format), f"{kind}.{file_format}")


def _import(request: Request, form: ImportForm) -> Report | None:
    importer, content = IMPORTERS[form.cleaned_data["kind"]], form.cleaned_data["file"].read()
    try:
        return run_import(request.user, importer, content, form.options(dry_run="dry_run" in request.POST))
    except TableError as error:
        form.add_error("file", str(error))
        return None


def _kinds() -> list[dict[str, object]]:
    return [
        {"name": name, "label": label, "fields": [field for field in IMPORTERS[name].fields if not field.extra]}
        for name, label in KINDS
    ]
