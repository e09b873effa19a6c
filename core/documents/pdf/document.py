"""One PDF file of one or more documents, each with its own running head and page count."""

import io
import zlib
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfdoc import PDFDictionary, PDFName, PDFStream
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, KeepTogether, PageBreak, PageTemplate

from core.documents.pdf.text import MUTED, REGULAR, load_fonts, printable

MARGIN = 14 * mm
WIDTH = A4[0] - 2 * MARGIN
_FOOTER = 9 * mm


class CompactCanvas(Canvas):
    """Compresses each page as it ends. ReportLab would hold them all uncompressed until the file is saved."""

    def showPage(self) -> None:  # noqa: N802
        super().showPage()
        page = self._doc.Pages[-1]  # type: ignore[attr-defined]
        compressed = zlib.compress(page.stream.encode())
        page.Contents, page.stream = PDFStream(PDFDictionary({"Filter": PDFName("FlateDecode")}), compressed), None


@dataclass(frozen=True)
class Document:
    name: str
    """Stands at the foot of each of its pages, and in the file's outline."""
    story: list[Flowable]


def render(documents: Iterable[Document], title: str) -> bytes:
    """Draw the documents into one PDF, one at a time, so that a generator keeps only one in memory."""
    load_fonts()
    file = io.BytesIO()
    _Template(file, documents, title).build([_NextDocument()], canvasmaker=CompactCanvas)
    return file.getvalue()


class _NextDocument(Flowable):
    """Stands at the end of the story, and is replaced there by the next document, if there is one."""


class _KeepWithStart(KeepTogether):
    """Keeps a heading with the start of a long table or text. ReportLab would move all of it to the next page."""

    def split(self, width: float, height: float) -> list[Flowable]:
        content: list[Flowable] = self._content  # type: ignore[attr-defined]
        if height > 60 * mm and len(content[-1].splitOn(self.canv, width, height - 20 * mm)) > 1:
            return list(content)
        return super().split(width, height)


class _Template(BaseDocTemplate):
    def __init__(self, file: io.BytesIO, documents: Iterable[Document], title: str) -> None:
        frame = Frame(MARGIN, MARGIN, WIDTH, A4[1] - 2 * MARGIN, 0, 0, 0, 0)
        page = PageTemplate(frames=[frame], onPageEnd=lambda canvas, _template: canvas.doForm(f"foot{self.page}"))
        super().__init__(file, pagesize=A4, pageTemplates=[page], title=title, creator="Shaftbook", author="Shaftbook")
        self.keepTogetherClass = _KeepWithStart
        self._documents = iter(documents)
        self._current: Document | None = None
        self._first_page = 1

    def filterFlowables(self, flowables: list[Flowable | None]) -> None:  # type: ignore[override]  # noqa: N802
        if not isinstance(flowables[0], _NextDocument):
            return
        story: list[Flowable | None] = [None]
        if self._current:
            self._draw_footers(self._current)
        if following := next(self._documents, None):
            if self._current:
                story, self._first_page = [PageBreak()], self.page + 1
            story += [_Bookmark(following.name), *following.story, _NextDocument()]
        self._current = following
        flowables[:1] = story

    def _draw_footers(self, document: Document) -> None:
        # Each page refers to a form that is drawn only now, when the page count is known.
        pages = range(self._first_page, self.page + 1)
        for number, page in enumerate(pages, start=1):
            self.canv.beginForm(f"foot{page}")
            self.canv.setFont(REGULAR, 7.5)
            self.canv.setFillColor(MUTED)
            self.canv.drawString(MARGIN, _FOOTER, printable(document.name))
            count = _("Page %(number)s of %(count)s") % {"number": number, "count": len(pages)}
            self.canv.drawRightString(MARGIN + WIDTH, _FOOTER, count)
            self.canv.endForm()


class _Bookmark(Flowable):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def draw(self) -> None:
        key = f"page{self.canv.getPageNumber()}"
        self.canv.bookmarkPage(key)
        self.canv.addOutlineEntry(self._name, key)
