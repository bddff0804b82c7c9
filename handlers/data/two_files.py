"""A data file and a file of stress profiles as one, to store, hash and export together."""

import io
import zipfile

from handlers.reply.errors import UserError
from handlers.reply.records import DataFile

_MARK = b"altbot: life data and stress profiles"


def packed(files: list[DataFile]) -> DataFile:
    """One file stays as it is. Two become a zip archive, the same whenever it is made."""
    if len(files) == 1:
        return files[0]
    if len(files) > 2:
        raise UserError(f"There are {len(files)} files. Send the data in one, and profiles in one.")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.comment = _MARK
        for number, file in enumerate(files, 1):
            ending = "".join(filter(str.isalnum, file.name.rpartition(".")[2]))[:4]
            archive.writestr(zipfile.ZipInfo(f"{number}.{ending}"), file.content)
    return DataFile(" + ".join(file.name for file in files) + ".zip", content.getvalue())


def unpacked(content: bytes) -> list[bytes]:
    """The content of each file. Nothing is decompressed, so nothing can grow."""
    if content.endswith(_MARK):
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                members = archive.infolist()
                if [member.compress_type for member in members] == [zipfile.ZIP_STORED] * 2:
                    return [archive.read(member) for member in members]
        except (zipfile.BadZipFile, RuntimeError, EOFError, ValueError):
            pass  # The reader says that it is no table.
    return [content]
