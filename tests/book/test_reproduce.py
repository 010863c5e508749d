import json
import re
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import reproduce

from rentalbook import paper, paper_figures
from rentalbook._book.table1 import Table1


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reproduce") / "new folder"
    with pytest.MonkeyPatch.context() as patch, plt.rc_context():
        patch.setattr(sys, "argv", ["reproduce.py", str(folder)])
        reproduce.main()
    return folder


@pytest.fixture
def manifest(folder):
    return json.loads((folder / "manifest.json").read_text("utf-8"))


def test_the_manifest_lists_every_file(folder, manifest):
    parts = [*manifest["figures"].values(), manifest["table 1"]]
    names = {name for part in parts for name in part["files"]}
    assert names | {"manifest.json"} == {path.name for path in folder.iterdir()}
    assert len(names) == 7 * 3 + 2
    assert manifest["versions"]["numpy"] == np.__version__


@pytest.mark.parametrize("number", paper_figures.NUMBERS)
def test_each_figure_comes_with_the_data_drawn(folder, number):
    assert (folder / f"figure{number}.pdf").read_bytes().startswith(b"%PDF")
    assert plt.imread(folder / f"figure{number}.png").std() > 0
    written = pd.read_csv(folder / f"figure{number}.csv", index_col=0)
    ax = paper_figures.draw(number)
    plt.close(ax.figure)
    assert [line.get_label() for line in ax.lines] == list(written)
    for line in ax.lines:
        expected = written[line.get_label()].reset_index().to_numpy()
        assert line.get_xydata() == pytest.approx(expected, abs=1e-7)


def test_the_figures_hold_values_worked_by_hand():
    assert paper_figures.data(1).loc[0.75, "fast"] == pytest.approx(200 / 3)
    assert paper_figures.data(3)["slow"].max() == pytest.approx(25)
    assert paper_figures.data(5)["slow"].max() == pytest.approx(0)
    assert paper_figures.data(6).loc[1, "full fast"] == pytest.approx(900)
    assert paper_figures.data(7).index.tolist() == [5, 6, 7, 8, 9, 10]
    with pytest.raises(ValueError, match="Figures 1-7"):
        paper_figures.data(8)


def test_table_1_marks_its_differences_from_print(folder, manifest):
    written = pd.read_csv(folder / "table1.csv", index_col=[0, 1])
    assert written.to_numpy() == pytest.approx(paper.printed_table1().to_numpy(), abs=0.02)
    differing = manifest["table 1"]["differences from print"]
    assert [cell["printed"] for cell in differing] == [255.54, 255.54, 7.48, 7.48, 0.01]
    latex = (folder / "table1.tex").read_text("utf-8")
    assert latex.count("$^*$") == 5
    assert r"0.75 & 0.1875 & 0.25 & 0.75 & 0.28 & 255.56\rlap{$^*$} & " in latex


def test_table_1_has_the_papers_ten_columns_in_every_form():
    table = Table1(paper.printed_table1())
    first = ["0.25", "0.0625", "0.25", "0.42", "5.00", "2.33", "3.01", "105.09", "105.09", "28.09"]
    assert repr(table).splitlines()[1].split() == first
    assert " & ".join(first) in table.latex()
    rows = re.findall(r"<tr>.*</tr>", table._repr_html_().partition("<tbody>")[2])
    assert re.sub("<.*?>", " ", rows[0]).split() == first
    least = [re.findall("<mark>(.*?)<", row) for row in rows]
    assert (len(rows), least[0], least[4], least[14]) == (16, ["2.33"], ["17.44"] * 2, ["2.86"])
    assert not table.starred.any(axis=None)


def test_the_formula_for_fast_denials_differs_only_in_figures_1_and_2(manifest):
    against = manifest["figures against print"]
    gaps = against["largest difference from the formula, in percentage points"]
    assert [name for name, gap in gaps.items() if gap] == ["Figure 1", "Figure 2"]


def test_a_file_in_place_of_the_folder_gets_a_clear_error(folder, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["reproduce.py", str(folder / "table1.csv")])
    with pytest.raises(SystemExit):
        reproduce.main()
    assert "cannot make the folder" in capsys.readouterr().err
