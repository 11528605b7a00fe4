"""The manual's notebook runs in a real kernel, and still gives what it shows."""

import nbformat
import pyreadstat
from nbclient import NotebookClient

from tests.manual.reader import ROOT
from tests.tlf.reading import tables


def shown(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    return "".join(each.get("text") or each["data"]["text/plain"] for each in outputs)


def test_the_notebook_runs_and_its_stored_output_is_current(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(ROOT / "docs" / "notebook.ipynb", as_version=4)
    stored = shown(notebook)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert shown(notebook) == stored
    assert "<img " in "".join(
        output["data"].get("text/html", "")
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if "data" in output
    )
    adsl, _ = pyreadstat.read_xport(str(tmp_path / "adsl.xpt"))
    ((_, body),) = tables(tmp_path / "t-14-1.docx")
    assert body[3][0::3] == ["Median", f"{adsl['AGE'].median():.1f}"]
