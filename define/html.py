"""define.xml as a page, for browsers that will not apply a stylesheet to a local file."""

import re

from lxml import etree

from define import official
from define.markup import Element

_STYLE = """
.simulated { position: sticky; top: 0; margin: 0; padding: 8px; background: #b00020;
  color: #fff; font-size: 1.4em; font-weight: bold; text-align: center; }
#main { overflow: visible; right: 0; }
ul.codelist li { line-height: 140%; padding-left: 8px; text-indent: -8px; }
td:has(> ul.codelist) { min-width: 18em; }
tr.vlm > td:nth-child(2) { min-width: 20em; }
td.arm-label + td > span { white-space: pre-line; }
td:has(+ td.datatype) { min-width: 14em; }
td > .linebreakcell:first-child { margin-top: 0; }
td > div.linebreakcell > p { color: #555; }
ul.SubClass { padding-left: 1em; }
[id] { scroll-margin-top: 45px; }
"""
_LISTS = {
    "ItemDefs": "odm:ItemDef",
    "ItemGroupDefs": "odm:ItemGroupDef",
    "CodeLists": "odm:CodeList",
    "MethodDefs": "odm:MethodDef",
    "CommentDefs": "def:CommentDef",
    "ValueListDefs": "def:ValueListDef",
    "WhereClauseDefs": "def:WhereClauseDef",
}
_ROOT = "/odm:ODM/odm:Study/odm:MetaDataVersion"
_KEYS = {
    **dict.fromkeys((*_LISTS.values(), "arm:ResultDisplay"), "@OID"),
    "def:ValueListRef": "@ValueListOID",
    "odm:ItemGroupDef/odm:ItemRef": "@ItemOID",
}
_SEARCHES = {
    **{f"$g_seq{name}": tag for name, tag in _LISTS.items()},
    f"{_ROOT}/odm:ItemDef": "odm:ItemDef",
    "../../odm:ItemDef": "odm:ItemDef",
    f"{_ROOT}/odm:ItemGroupDef": "odm:ItemGroupDef",
    f"{_ROOT}/arm:AnalysisResultDisplays/arm:ResultDisplay": "arm:ResultDisplay",
    "../../odm:ItemDef/def:ValueListRef": "def:ValueListRef",
    "$g_seqItemGroupDefs/odm:ItemRef": "odm:ItemGroupDef/odm:ItemRef",
}


def with_key_lookups(stylesheet: bytes) -> Element:
    """The stylesheet with its searches by OID made through keys. The page is the same.

    As published it scans every definition for each reference, which takes quadratic time.
    """
    text = stylesheet.decode("utf-8")
    names = {tag: f"by-oid-{number}" for number, tag in enumerate(_KEYS)}
    for path, tag in _SEARCHES.items():
        search = rf"{re.escape(path)}\[{_KEYS[tag]} ?= ?(\$[\w/:@]+)\]"
        text = re.sub(search, rf"key('{names[tag]}', \1)", text)
    text = text.replace(
        "odm:ItemRef[@ItemOID=$g_seqItemDefsValueListRef/../@OID]",
        f"odm:ItemRef[key('{names['odm:ItemDef']}', @ItemOID)/def:ValueListRef]",
    )
    root = etree.fromstring(text.encode("utf-8"))
    for tag, use in _KEYS.items():
        key = etree.QName(root.nsmap["xsl"], "key")
        etree.SubElement(root, key, name=names[tag], match=tag, use=use)
    return root


def render_html(xml: bytes, banner: str = "") -> bytes:
    """The official stylesheet's page, under a banner that stays in view if one is given."""
    page = etree.XSLT(with_key_lookups(official.stylesheet()))(etree.fromstring(xml))
    (head,), (title,), (main,) = (
        page.findall(path) for path in ("head", "head/title", "body/div[@id='main']")
    )
    etree.SubElement(head, "style", type="text/css").text = _STYLE
    if banner:
        title.text = f"SIMULATED {title.text}"
        main.insert(0, mark := etree.Element("p", {"class": "simulated"}))
        mark.text = banner
    return bytes(page)
