"""Data files inside a PDF, under names that are safe to save."""

import io
import re
from collections.abc import Mapping

_LONGEST_NAME = 60


def file_name(text: str) -> str:
    """
    >>> file_name("../Lot 7: β.csv"), file_name("???")
    ('Lot-7-β.csv', 'unnamed')
    """
    return re.sub(r"[^\w.]+", "-", text)[-_LONGEST_NAME:].strip(".-") or "unnamed"


def attached(pdf: bytes, files: Mapping[str, bytes]) -> bytes:
    from pypdf import PdfWriter

    writer = PdfWriter(clone_from=io.BytesIO(pdf))
    for name, content in files.items():
        writer.add_attachment(name, content)
    whole = io.BytesIO()
    writer.write(whole)
    return whole.getvalue()
