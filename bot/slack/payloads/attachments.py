"""The data that comes with a message: its files, and cells pasted from a spreadsheet."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from handlers.data.table.workbook import cell_text
from handlers.reply.errors import UserError

_PICTURES = ("png", "jpg", "jpeg", "gif", "heic", "webp", "bmp", "tiff")


@dataclass(frozen=True)
class Attachments:
    """At most one of `file_id` and `rows` is set."""

    file_id: str = ""
    """Of one file, or of two joined by +, where one may hold stress profiles."""
    rows: str = ""
    """Pasted cells, as tab-separated text."""
    row_count: int = 0
    has_picture: bool = False

    @classmethod
    def of(cls, message: dict[str, Any]) -> Self:
        """Raises UserError where there is more than one set of data."""
        everything = message.get("files") or []
        files = [file["id"] for file in everything if not _is_picture(file)]
        # Slack takes pasted cells out of the text. An unfurled message is someone else's.
        own = [a for a in message.get("attachments") or () if not a.get("is_msg_unfurl")]
        blocks = [block for part in (message, *own) for block in part.get("blocks") or ()]
        tables = [block["rows"] for block in blocks if block.get("type") == "table"]
        if len(files) + len(tables) > (1 if tables else 2):
            what = "files" if not tables else "sets of data"
            count = len(files) + len(tables)
            raise UserError(
                f"That message has {count} {what}. Send one, with all of the data in it."
            )
        text, rows = io.StringIO(), tables[0] if tables else []
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows(["".join(_texts(cell)).strip() for cell in row] for row in rows)
        return cls("+".join(files), text.getvalue(), len(rows), len(files) < len(everything))


def _is_picture(file: dict[str, Any]) -> bool:
    """Until Slack has processed an upload, it has only a name."""
    by_name = str(file.get("name", "")).rpartition(".")[2].lower() in _PICTURES
    return by_name or str(file.get("mimetype", "")).startswith(("image/", "video/"))


def _texts(node: dict[str, Any] | None) -> Iterator[str]:
    if not node:
        return
    if node.get("value") is not None:
        yield cell_text(node["value"])
    elif "elements" in node:
        for child in node["elements"]:
            yield from _texts(child)
        yield " " * (node.get("type") == "rich_text_section")
    else:
        yield str(node.get("text") or node.get("url") or node.get("name") or "")
