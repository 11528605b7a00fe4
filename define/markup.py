"""Building Define-XML elements from text that may hold anything."""

import re
from copy import copy
from functools import cache
from typing import TYPE_CHECKING

from lxml import etree

if TYPE_CHECKING:
    Element = etree._Element  # the only name that lxml's stubs have for the class
else:
    Element = etree.Element

ODM = "http://www.cdisc.org/ns/odm/v1.3"
PREFIXES = {
    "def": "http://www.cdisc.org/ns/def/v2.1",
    "xlink": "http://www.w3.org/1999/xlink",
    "arm": "http://www.cdisc.org/ns/arm/v1.0",
}
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """The text, with each character that XML or HTML cannot hold spelt out as <U+0001>."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda match: f"<U+{ord(match[0]):04X}>", text)


def element(tag: str, *children: Element | None, text: str = "", **attributes: object) -> Element:
    """An element. `def_Name` stands for def:Name; blank attributes and None are left out."""
    made = copy(_blank(tag))
    for name, value in attributes.items():
        if value is not None and value != "":
            made.set(_qualified(name), visible(str(value)))
    made.text = visible(text) or None
    made.extend([child for child in children if child is not None])
    return made


def translated_text(tag: str, text: str) -> Element:
    """A Description or a Decode."""
    words = element("TranslatedText", text=text)
    words.set(_LANGUAGE, "en")
    return element(tag, words)


def leaf(identifier: str, title: str, path: str) -> Element:
    """A link to a file."""
    return element("def_leaf", element("def_title", text=title), ID=identifier, xlink_href=path)


def yes(condition: object) -> str:
    """The value of an attribute that is either Yes or absent."""
    return "Yes" if condition else ""


@cache
def _blank(tag: str) -> Element:
    """Copying an element is quicker than declaring its namespaces afresh."""
    namespaces: dict[str | None, str] = {None: ODM}
    namespaces.update(PREFIXES.items())
    return etree.Element(_qualified(tag, f"{{{ODM}}}"), nsmap=namespaces)  # type: ignore[arg-type]


@cache
def _qualified(name: str, default: str = "") -> str:
    prefix, _, local = name.rpartition("_")
    return f"{{{PREFIXES[prefix]}}}{local}" if prefix else default + local
