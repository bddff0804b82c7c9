"""Lets a module that has moved be imported under its old name. `moved.toml` lists the moves."""

import sys
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType


class MovedModules:
    """An import finder and loader. It is asked last, so only for a module that does not exist."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name.startswith(("handlers.", "bot.")) and (successors := _successors(name)):
            return ModuleSpec(name, self, loader_state=successors, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, _: ModuleSpec) -> None:
        """Python's own empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        names = vars(module)
        for successor in reversed(module.__spec__.loader_state):
            found = vars(import_module(successor)).items()
            names |= {
                name: value
                for name, value in found
                # A package's own modules are left out: they may have moved in their turn.
                if not name.startswith("__") and getattr(value, "__package__", "") != successor
            }
        renamed = _table("names").get(module.__name__, "").split()
        names |= {old: names[new] for old, _, new in (pair.partition(":") for pair in renamed)}


def install() -> None:
    sys.meta_path.append(MovedModules())


def _successors(name: str) -> list[str]:
    """The modules that now hold what `name` held."""
    if name in _table("modules"):
        return _table("modules")[name].split()
    folder, _, module = name.rpartition(".")
    moved_along = (f"{new}.{module}" for new in _table("folders").get(folder, "").split())
    return _table("folders").get(name, "").split() or [new for new in moved_along if find_spec(new)]


@cache
def _table(section: str) -> dict[str, str]:
    import tomllib

    moves = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return dict(moves[section])
