from hypothesis import given
from hypothesis import strategies as st
from reportlab.pdfbase.pdfmetrics import stringWidth

from core.documents.pdf.document import Document, render
from core.documents.pdf.text import BODY, load_fonts, paragraph
from tests.factories import pdf_pages


def test_a_long_text_runs_over_pages_and_loses_no_word():
    words = [f"word{number}" for number in range(3000)]
    load_fonts()
    pages = pdf_pages(render([Document("Foot", [paragraph(" ".join(words))])], "Title"))
    assert len(pages) > 1
    assert [each for page in pages for each in page.split() if each.startswith("word")] == words


@given(st.text("iWm. \n\N{NO-BREAK SPACE}", max_size=200), st.integers(20, 200))
def test_no_line_is_wider_than_its_room_and_no_letter_is_lost(text, width):
    load_fonts()
    laid_out = paragraph(text)
    laid_out.wrap(width, 1000)
    assert all(stringWidth(line, BODY.fontName, BODY.fontSize) <= width + 1e-6 for line in laid_out._lines)
    assert "".join("".join(laid_out._lines).split()) == "".join(text.split())
