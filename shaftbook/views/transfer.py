from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render

from core.accounts.permissions import Actor, Permission
from core.importing import Importer, run_export, write_template
from core.pages.access import Request, requires
from core.pages.lists import download
from core.tables.writing import FORMATS
from shaftbook.transfer import IMPORTERS, KINDS


@requires(Permission.VIEW)
def export_page(request: Request) -> HttpResponse:
    return render(request, "shaftbook/export.html", {"kinds": kinds()})


@requires(Permission.VIEW)
def export_file(request: Request, kind: str, file_format: str) -> HttpResponseBase:
    return export_of(request.user, kind, file_format)


@requires(Permission.VIEW)
def template_file(request: Request, kind: str, file_format: str) -> HttpResponseBase:
    return template_of(kind, file_format)


def export_of(actor: Actor, kind: str, file_format: str) -> HttpResponseBase:
    return download(run_export(actor, _importer(kind, file_format), file_format), f"{kind}.{file_format}")


def template_of(kind: str, file_format: str) -> HttpResponseBase:
    return download(write_template(_importer(kind, file_format), file_format), f"{kind}-template.{file_format}")


def kinds() -> list[dict[str, object]]:
    return [{"name": name, "label": label, **_columns(IMPORTERS[name])} for name, label in KINDS]


def _columns(importer: type[Importer]) -> dict[str, object]:
    usual = [field for field in importer.fields if not field.extra]
    alternatives = ({field.name for field in usual}.intersection(names) for names in importer.schema().needs)
    return {"fields": usual, "required": [min(names) for names in alternatives if len(names) == 1]}


def _importer(kind: str, file_format: str) -> type[Importer]:
    if kind not in IMPORTERS or file_format not in FORMATS:
        raise Http404
    return IMPORTERS[kind]
