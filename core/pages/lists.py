"""Every list filters, sorts, pages and exports in the same way."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any
from urllib.parse import urlencode

from django.db.models import F, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import slugify
from django_filters import FilterSet
from django_stubs_ext import StrOrPromise

from core.pages.cells import to_exported, to_html
from core.pages.paging import Paginator
from core.tables.writing import FORMATS, write_table
from core.units import notation, text

PAGE_SIZE = 50


@dataclass(frozen=True)
class Column:
    label: StrOrPromise
    """Empty for a column of controls, which an export leaves out."""
    value: str | Callable[[Any], object]
    """An attribute's dotted name, or a function of the row."""
    sort: str = ""
    unit: str | None = None
    """Set for figures, which are aligned right; empty for a bare count."""

    def cell(self, row: Any) -> object:
        value = attrgetter(self.value)(row) if isinstance(self.value, str) else self.value(row)
        return value() if callable(value) else value

    @property
    def heading(self) -> str:
        return f"{self.label} ({text.shown_unit(self.unit)})" if self.unit else str(self.label)

    @property
    def opening_tag(self) -> SafeString:
        tag = '<td data-label="{}">' if self.unit is None else '<td data-label="{}" class="figure">'
        return format_html(tag, self.label)


@dataclass(frozen=True)
class ListTable:
    """What parts/table.html shows."""

    columns: Sequence[Column]
    rows: Iterable[Any]

    def __bool__(self) -> bool:
        return bool(self.rows)

    def lines(self) -> Iterator[SafeString]:
        """The cells of each row. A template would take longer over them than all the rest of a page does."""
        columns = [(column, column.opening_tag, column.unit or "") for column in self.columns]
        for row in self.rows:
            yield mark_safe("".join(f"{tag}{to_html(column.cell(row), unit)}</td>" for column, tag, unit in columns))


def filtered(
    request: HttpRequest, rows: QuerySet[Any], filters: type[FilterSet], defaults: Mapping[str, str] | None = None
) -> tuple[FilterSet, QuerySet[Any]]:
    """Apply the request's filters. An invalid one gives its message and no rows."""
    filterset = filters({**(defaults or {}), **request.GET.dict()}, queryset=rows, request=request)
    filterset.form.auto_id = "filter_%s"  # A page may have another form with the same fields.
    return filterset, filterset.qs if filterset.is_valid() else rows.none()


def list_page(
    request: HttpRequest,
    rows: QuerySet[Any],
    columns: Sequence[Column],
    filters: type[FilterSet],
    *,
    title: str,
    template: str,
    defaults: Mapping[str, str] | None = None,
    **context: Any,
) -> HttpResponseBase:
    """Show or export a list. `template` extends list.html with its buttons and the text for an empty list."""
    filterset, found = filtered(request, rows, filters, defaults)
    sort = request.GET.get("sort", "")
    if sort.removeprefix("-") in {column.sort for column in columns if column.sort}:
        key = F(sort.removeprefix("-"))
        found = found.order_by(key.desc(nulls_last=True) if sort.startswith("-") else key.asc(nulls_last=True), "pk")
    file_format = request.GET.get("export", "")
    if file_format in FORMATS:
        content = export(columns, found.iterator(chunk_size=500), file_format)
        return download(content, f"{slugify(title)}.{file_format}")
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    context |= {
        "title": title,
        "filters": filterset.form,
        "page": page,
        "table": ListTable(columns, page),
        "sort": sort,
        "has_any": bool(page) or rows.exists(),
        "unfiltered": urlencode(dict.fromkeys(defaults or {}, "")),
    }
    return render(request, template, context)


def export(columns: Sequence[Column], rows: Iterable[Any], file_format: str) -> bytes:
    """Write the rows to a file, in the reader's unit and date style."""
    exported, own = [column for column in columns if column.label], notation.current()
    lines = ([to_exported(column.cell(row), column.unit or "", file_format) for column in exported] for row in rows)
    with notation.using(replace(own, date_style=own.date_style.in_files)):
        return write_table([column.heading for column in exported], lines, file_format, own.date_style.in_files.value)


def download(content: bytes, filename: str) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=filename)
