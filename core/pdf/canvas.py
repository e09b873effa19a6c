import zlib

from reportlab.pdfbase.pdfdoc import PDFDictionary, PDFName, PDFStream
from reportlab.pdfgen.canvas import Canvas


class CompactCanvas(Canvas):
    """ReportLab holds every page until the file is saved, and compresses only then. This does so as each page ends."""

    def showPage(self) -> None:  # noqa: N802
        super().showPage()
        page = self._doc.Pages[-1]  # type: ignore[attr-defined]
        compressed = zlib.compress(page.stream.encode())
        page.Contents, page.stream = PDFStream(PDFDictionary({"Filter": PDFName("FlateDecode")}), compressed), None
