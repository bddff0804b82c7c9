"""The made-up data files that come with the product."""

from pathlib import Path

from handlers.reply.errors import UserError, excerpt
from handlers.reply.records import DataFile

# A wheel holds them in the package, and a checkout at its top.
_FOLDERS = (Path(__file__).parents[1] / "example_files", Path(__file__).parents[2] / "examples")


def example_file(name: str) -> DataFile:
    for path in (path for folder in _FOLDERS for path in folder.glob("*")):
        if path.name == name:
            return DataFile(name, path.read_bytes())
    raise UserError(f"There is no example file named {excerpt(name)}. Type help fit for the list.")
