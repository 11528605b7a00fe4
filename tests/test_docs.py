"""The manual is complete, and what it points to exists. tests/manual runs its examples."""

import posixpath
import re
from collections import defaultdict

import pytest

from adam import derive
from adam.datasets.plan import BUILT_IN
from adam.warning import CODES
from adamkit.study.editor_schema import editor_schema
from docs.make_steps import page as page_of_steps
from tests.manual.reader import COMMANDS, FENCE, PAGES, ROOT, blocks

PROSE = {name: FENCE.sub("", page) for name, page in PAGES.items()}


def links(name, text):
    """Each link's file, by its path from the root, and its anchor."""
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text):
        yield posixpath.normpath(f"{name}/../{file}") if file else name, anchor


def anchors(name):
    headings = re.findall(r"(?m)^#+ (.*)", PROSE[name])
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def section(name, heading):
    return PAGES[name].partition(f"\n## {heading}\n")[2].partition("\n## ")[0]


@pytest.mark.parametrize("name", PAGES)
def test_links_and_paths_lead_somewhere(name):
    for file, anchor in links(name, PROSE[name]):
        assert (ROOT / file).exists(), file
        assert not anchor or anchor in anchors(file), f"{file}#{anchor}"
    code = "adamkit|analysis|benchmarks|define|docs|sdtm_maps|studies|tests"
    paths = rf"[` ]((?:(?:{code})/|(?:adam|tlf)/(?=\w+(?:/|\.py)))[\w./-]*)[` ]"
    spans = "".join(re.findall(r"`[^`\n]+`", PROSE[name]))
    assert [path for path in re.findall(paths, spans) if not (ROOT / path).exists()] == []


def test_the_table_of_the_readme_reaches_every_page():
    listed = {file for file, _ in links("README.md", section("README.md", "Manual"))}
    for index in [file for file in listed if file.endswith("/README.md")]:
        listed |= {file for file, _ in links(index, PROSE[index])}
    assert {name for name in PAGES if name.startswith("docs/")} - listed == set()


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_is_documented_with_exactly_its_options(name):
    options = {flag for each in COMMANDS[name].params for flag in each.opts if flag[0] == "-"}
    text = section("docs/commands.md", name)
    assert f"`adamkit {name} " in text
    assert set(re.findall(r"(?<![\w-])--[a-z][\w-]*", text)) == options


def keys_of(schema):
    """Each key with the keys that it can stand under. An inherited key counts once."""
    found, seen = defaultdict(set), set()

    def visit(node, under):
        if isinstance(node, list):
            for each in node:
                visit(each, under)
        elif isinstance(node, dict):
            if "$ref" in node and (node["$ref"], under) not in seen:
                seen.add((node["$ref"], under))
                visit(schema["$defs"][node["$ref"].rpartition("/")[2]], under)
            for key, value in node.get("properties", {}).items():
                found[key, value.get("description")].add(under)
                visit(value, key)
            visit(
                [value for key, value in node.items() if key not in ("properties", "$defs")], under
            )

    visit(schema, "format")
    return found


def words_of(name):
    """The words in code or in the keys of examples, and those that head a section or a table."""
    examples = "".join(each.text for each in blocks(PAGES[name]) if each.language == "yaml")
    code = " ".join(re.findall(r"(?m)`[^`\n]+`|^### add_\w+", PROSE[name]))
    heads = " ".join(re.findall(r"(?m)^#.*|^.*(?=\n\| ---)", PROSE[name])).lower()
    written = {*re.findall(r"\w+", code), *re.findall(r"(\w+):", examples)}
    return written, written | {*re.findall(r"\w+", heads)}


def test_every_key_of_the_study_file_is_on_a_page_about_the_key_above_it():
    keys, pages = keys_of(editor_schema(BUILT_IN)), [words_of(name) for name in PAGES]
    assert {"withhold", "day_one", "max_missing", "covariance"} <= {key for key, _ in keys}
    missing = [
        f"{key} (under {min(above)})"
        for (key, _), above in keys.items()
        if not any(key in written and above & topics for written, topics in pages)
    ]
    assert not missing, ", ".join(missing)


def test_the_page_of_steps_is_current():
    assert PAGES["docs/steps.md"] == page_of_steps(), "Run python docs/make_steps.py"


def test_the_steps_that_the_manual_names_exist():
    named = {name for page in PROSE.values() for name in re.findall(r"`(add_\w+)`", page)}
    assert len(named) > 30
    assert named - set(derive.__all__) == {"add_up"}  # an argument


def test_the_page_of_warnings_explains_exactly_the_codes():
    listed = re.findall(r"(?m)^\| `([\w-]+)`", section("docs/warnings.md", "The codes"))
    assert tuple(listed) == CODES
