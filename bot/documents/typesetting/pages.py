"""A4 pages, each with the report's name and its place among the others."""

import io
from collections.abc import Sequence

from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, PageTemplate

from bot.documents.typesetting.text import HEADING, MUTED, RULE, SMALL, paragraph

_MARGIN = 54
_FOOTER = 34
WIDTH = A4[0] - 2 * _MARGIN
HEIGHT = A4[1] - 2 * _MARGIN - 8


def section(heading: str, content: Sequence[Flowable]) -> list[Flowable]:
    """Nothing if there is no content. A heading is never left alone at the foot of a page."""
    return [CondPageBreak(85), paragraph(heading, HEADING), *content] if content else []


def paginate(story: list[Flowable], *, title: str, author: str, footer: str) -> bytes:
    def draw_footer(canvas: Canvas, _: BaseDocTemplate) -> None:
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.5)
        canvas.line(_MARGIN, _FOOTER + 12, _MARGIN + WIDTH, _FOOTER + 12)
        _use_footer_type(canvas)
        canvas.drawString(_MARGIN, _FOOTER, footer)
        canvas.doForm(f"page{canvas.getPageNumber()}")

    pdf = io.BytesIO()
    frame = Frame(_MARGIN, _MARGIN + 8, WIDTH, HEIGHT, 0, 0, 0, 0)
    document = BaseDocTemplate(
        pdf,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPageEnd=draw_footer)],
        title=_encodable(title),
        author=_encodable(author),
        subject="",
        creator="altbot",
        initialFontName=SMALL.fontName,
        lang="en",
    )
    document.build(story, canvasmaker=_NumberedCanvas)
    return pdf.getvalue()


class _NumberedCanvas(Canvas):
    """Each page refers to a form for its number, which is filled in once the total is known."""

    def save(self) -> None:
        total = self.getPageNumber() - 1
        for page in range(1, total + 1):
            self.beginForm(f"page{page}")
            _use_footer_type(self)
            self.drawRightString(_MARGIN + WIDTH, _FOOTER, f"Page {page} of {total}")
            self.endForm()
        super().save()


def _use_footer_type(canvas: Canvas) -> None:
    canvas.setFont(SMALL.fontName, SMALL.fontSize)
    canvas.setFillColor(MUTED)


def _encodable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()
