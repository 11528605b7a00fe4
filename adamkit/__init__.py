"""The `adamkit` command: load a study folder and build it."""

from adamkit.workspace.version import __version__

__all__ = ["__version__"]
