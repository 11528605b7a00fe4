"""From source files to checked SDTM-like domains."""

from sdtm_maps.load import Domains as Domains
from sdtm_maps.load import load_domains
from sdtm_maps.source import Source

__all__ = ["Source", "load_domains"]
