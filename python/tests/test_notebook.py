from pathlib import Path
from xml.etree import ElementTree

import nbformat
from nbclient import NotebookClient

TOUR = Path(__file__).parents[1] / "examples" / "tour.ipynb"


def test_the_tour_runs_in_a_kernel():
    notebook = nbformat.read(TOUR, as_version=4)
    tour = len(notebook.cells)
    further = [
        '%%rns\nprint("<b>$x$</b>")\n["$_", 1]',
        "%%rns\n1\nlet S = 1/0",
        "%%rns\nS.complete",
        "%%rns --reset\nS",
        "%%rns --timeout 0.2\nsum(sum(i*j for i in 0..10^6) for j in 0..10^6)",
        "%%rns 1 + 1\n2",
    ]
    notebook.cells += map(nbformat.v4.new_code_cell, further)
    NotebookClient(notebook, allow_errors=True, timeout=None).execute()

    outputs = [output for cell in notebook.cells[:tour] for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.output_type == "error"]
    shown = [output.data for output in outputs if "data" in output]
    assert any(r"\frac{\pi^{4}}{15}" in data.get("text/latex", "") for data in shown)
    assert r"\log" in shown[-1]["text/latex"]
    assert any("aligned" in data.get("text/latex", "") for data in shown)
    (picture,) = [data["image/svg+xml"] for data in shown if "image/svg+xml" in data]
    assert ElementTree.fromstring(picture).tag.endswith("svg")

    text, failed, kept, reset, stopped, misused = (cell.outputs for cell in notebook.cells[tour:])
    assert [output.data for output in text] == [{"text/plain": "<b>$x$</b>"}, {"text/plain": '["$_", 1]'}]
    assert failed[0].data["text/plain"] == "1" and "let S = 1/0" in "".join(failed[1].traceback)
    assert kept[0].data["text/plain"] == "true"
    assert reset[0].ename == "ScriptError" and "time limit" in stopped[0].evalue
    assert "begins on the next line" in misused[0].text
