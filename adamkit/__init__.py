"""From SDTM to ADaM datasets, statistics, Word tables and define.xml. Start with `build`."""

from adamkit.build import Build, build
from adamkit.workspace.version import __version__

__all__ = ["Build", "__version__", "build"]
