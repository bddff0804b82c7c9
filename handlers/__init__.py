"""From a command's text to its reply. docs/architecture.md describes the layers."""

from handlers import moved

moved.install()
