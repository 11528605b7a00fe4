"""Follows a page of the manual as a reader would. docs/testing.md says how each block is checked."""

import doctest
import hashlib
import io
import json
import re
import shlex
import textwrap
import tomllib
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import typer.main
from pydantic import TypeAdapter

from adam.expression import Expression
from adamkit.build.scope import with_outputs
from adamkit.cli import app
from adamkit.compare.plan import read_plan
from adamkit.study.documents import read_document, without_places
from adamkit.study.folders import bundled_studies
from adamkit.study.loading import load_study
from tests.manual import trial

ROOT = Path(__file__).parents[2]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for pattern in ("README.md", "docs/**/*.md", "studies/**/*.md")
    for path in sorted(ROOT.glob(pattern))
}
COMMANDS = typer.main.get_command(app).commands
HOST = Path(__file__).with_name("host.yaml")
FENCE = re.compile(
    r"(?ms)(?:^`(?P<file>[^`\n]+)`\n\n)?"
    r"^ *(?P<mark>```+|~~~+)(?P<info>[^\n]*)\n(?P<text>.*?)^ *(?P=mark)"
)


@dataclass(frozen=True)
class Block:
    line: int
    file: str
    language: str
    tag: str
    text: str


def blocks(page):
    for found in FENCE.finditer(page):
        language, _, tag = found["info"].strip().partition(" ")
        line = page.count("\n", 0, found.start("mark")) + 1
        yield Block(line, found["file"], language, tag, textwrap.dedent(found["text"]))


class Reader:
    """Works in the current folder."""

    def __init__(self, adamkit):
        self.adamkit, self.names, self.printed, self.unread = adamkit, trial.frames(), None, {}

    def follow(self, page):
        for block in blocks(page):
            try:
                self.check(block)
            except Exception as error:
                error.add_note(f"In the block at line {block.line}:\n{block.text}")
                raise
        assert not self.unread, f"Nothing reads {', '.join(self.unread)}."

    def check(self, block):
        match block.language, block.tag:
            case _ if block.file:
                self.save(block.file, block.text)
            case "sh" | "bat", "":
                printed = [
                    self.command(line) for line in block.text.replace("\\\n", "").splitlines()
                ]
                self.printed = None if None in printed else "".join(printed)
            case "python", "":
                with redirect_stdout(io.StringIO()) as printed:
                    exec(block.text, self.names)
                self.printed = printed.getvalue()
            case "text", "":
                assert self.printed is not None, "Nothing ran that could have printed this."
                flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
                matches = doctest.OutputChecker().check_output(block.text, self.printed, flags)
                assert matches, f"It printed:\n{self.printed}"
            case "text", "formulas":
                TypeAdapter(list[Expression]).validate_python(block.text.splitlines())
            case "json", file if file:
                real = json.loads(Path(file).read_text(encoding="utf-8"))
                assert is_excerpt(json.loads(block.text), real), f"{file} has {real}"
            case "yaml", part:
                with TemporaryDirectory() as folder:
                    check_fragment(block.text, part, Path(folder))
            case _:
                raise AssertionError("Nothing checks a block of this kind.")

    def save(self, name, text):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(text.encode())
        self.unread[name] = hashlib.sha256(text.encode()).hexdigest()

    def command(self, line):
        """What it printed, or None if it was only parsed."""
        program, *arguments = shlex.split(line.replace("\\", "/"), comments=True)
        if Path(program).name != "adamkit":
            return check_setup(Path(program).name, arguments)
        name, *rest = arguments
        given = COMMANDS[name].make_context(name, rest).params
        bundled = given.get("study") in bundled_studies()
        if bundled and given.get("outputs"):
            with_outputs(load_study(given["study"]), given["outputs"])
        if given.get("plan") and str(given["plan"]).startswith("studies"):
            read_plan(ROOT / given["plan"])
        if bundled or name == "demo" or "path/to/" in line:
            return None
        code = re.search(r"# exits with (\d)", line)
        printed = self.adamkit(*arguments, expect=int(code[1]) if code else 0)
        hashes = "".join(path.read_text("utf-8") for path in Path().glob("*/manifest.json"))
        for file, digest in list(self.unread.items()):
            reported = Path(file).parent.name in arguments and Path(file).stem.upper() in printed
            if digest in hashes or reported or Path(file).name in line + printed:
                del self.unread[file]
        return printed


def check_setup(program, arguments):
    """Commands that install or test the project are not run, but what they name must exist."""
    match program, *arguments:
        case "make", target:
            assert f"\n{target}:" in (ROOT / "Makefile").read_text(encoding="utf-8")
        case "pip", "install", *_:
            project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
            extras = re.findall(r"\[(\w+)\]", " ".join(arguments))
            assert set(extras) <= set(project["project"]["optional-dependencies"])
            assert all((ROOT / name).is_file() for name in arguments if name.endswith(".txt"))
        case ("py" | "python", "-m", "venv", _) | ("source", ".venv/bin/activate") | ("pytest",):
            pass
        case "python", script, *_:
            assert (ROOT / script).is_file()
        case _:
            raise AssertionError("Nothing checks this command.")


def check_fragment(text, part, folder):
    """Load the fragment as a variant of the host study, and make that study's outputs."""
    file = folder / "fragment.yaml"
    file.write_text(
        f"{part}:\n{textwrap.indent(text, '  ')}" if part not in ("", "plan") else text, "utf-8"
    )
    if part == "plan":
        read_plan(file)
        return
    keys = without_places(read_document(file, file.name))
    if part:
        assert part in read_document(HOST, HOST.name)["settings"], f"{HOST.name} has no ${part}."
        keys = {"settings": keys}
    for name, study in [
        ("main", HOST.read_text(encoding="utf-8")),
        ("variant", json.dumps({"extends": "../main", **keys})),
    ]:
        (folder / name).mkdir()
        (folder / name / "study.yaml").write_text(study, encoding="utf-8")
    trial.make_outputs(load_study(folder / "variant").definition, folder)


def is_excerpt(shown, real):
    """A mapping has all its keys, but a list may leave items out."""
    if isinstance(shown, dict) and isinstance(real, dict):
        return shown.keys() == real.keys() and all(is_excerpt(shown[k], real[k]) for k in shown)
    if isinstance(shown, list) and isinstance(real, list):
        return all(any(is_excerpt(item, other) for other in real) for item in shown)
    return shown == real
