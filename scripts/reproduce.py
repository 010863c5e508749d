"""Write the paper's Figures 1-7 and Table 1 to a folder, with their data and a manifest."""

import argparse
import json
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

from rentalbook import paper, paper_figures, plots
from rentalbook._book.table1 import Table1

DEFAULT_FOLDER = Path(__file__).resolve().parent.parent / "_build" / "reproduce"
PACKAGES = ["rentalbook", "highspy", "matplotlib", "numpy", "pandas", "scipy"]
PAPER = "Bassamboo and Randhawa (2008), Optimal control in a Netflix-like closed rental system"
NOT_COMPARED = (
    "The version of the paper that we worked from has the captions but not the pictures. "
    "The figures are recomputed from its descriptions, and have not been compared with print."
)


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    # Adding zero turns the -0.0 that rounding can leave into 0.0.
    (frame.round(8) + 0.0).to_csv(path, lineterminator="\n")


def write_figure(figure_number: int, folder: Path) -> list[Path]:
    pdf, png, csv = (folder / f"figure{figure_number}.{kind}" for kind in ("pdf", "png", "csv"))
    figure, ax = plt.subplots(figsize=(5.6, 4))
    paper_figures.draw(figure_number, ax)
    # No date, so that a second run writes the same bytes.
    figure.savefig(pdf, metadata={"CreationDate": None})
    figure.savefig(png, dpi=200)
    plt.close(figure)
    write_csv(paper_figures.data(figure_number), csv)
    return [pdf, png, csv]


def differences(computed: pd.DataFrame) -> list[dict[str, Any]]:
    """The cells of Table 1 that do not round to the printed value."""
    printed, starred = paper.printed_table1().stack(), Table1(computed).starred.stack()
    return [
        dict(zip(("p_f", "p_s", "column"), cell, strict=True))
        | {"printed": printed[cell], "computed": round(value, 6)}
        for cell, value in computed.stack()[starred].items()
    ]


def latex(computed: pd.DataFrame) -> str:
    notes = f"% Table 1 of {PAPER}, recomputed.\n% A star marks a cell that differs from print.\n"
    return notes + Table1(computed).latex()


def figure_note(figure_number: int) -> str:
    if figure_number not in paper_figures.FAST_SIZES:
        return "Each simple rule's percentage over the optimal delay; m_s = 10, N_f = N_s = C = 1."
    return (
        "The percentage of each class that the optimal plan denies; "
        f"N_f = {paper_figures.FAST_SIZES[figure_number]}, N_s = 1, C = max(N_f, N_s)."
    )


def against_formula(figure_number: int) -> float:
    """How far the fast denials plotted exceed Section 4.3's formula, at most, in points."""
    n_fast, plotted = paper_figures.FAST_SIZES[figure_number], paper_figures.data(figure_number)
    theta = plotted.index.to_numpy() - plotted["slow"] / 100
    formula = 100 * (1 - (max(n_fast, 1) - theta).clip(upper=n_fast) / n_fast)
    return round(float((plotted["fast"] - formula).abs().max()), 6)


def reproduce(folder: Path) -> dict[str, Any]:
    """Write everything to `folder`, and return the manifest."""
    plots.use_style(period="day")
    # TrueType, since journals refuse the Type 3 fonts that Matplotlib embeds by default.
    plt.rcParams["pdf.fonttype"] = 42
    figures = {
        f"Figure {each}": {
            "files": [path.name for path in write_figure(each, folder)],
            "shows": figure_note(each),
        }
        for each in paper_figures.NUMBERS
    }
    computed = paper.table1()
    differing = differences(computed)
    write_csv(computed, folder / "table1.csv")
    (folder / "table1.tex").write_text(latex(computed), "utf-8", newline="\n")
    manifest = {
        "paper": PAPER,
        "platform": f"{platform.system()} {platform.machine()}",
        "versions": {"python": platform.python_version()} | {p: version(p) for p in PACKAGES},
        "figures": figures,
        "figures against print": {
            "note": NOT_COMPARED,
            "formula": (
                "Denials are counted in the plans. Section 4.3's formula for the fast class "
                "leaves out the copies that Section 4.2.3 holds back."
            ),
            "largest difference from the formula, in percentage points": {
                f"Figure {each}": against_formula(each) for each in paper_figures.FAST_SIZES
            },
        },
        "table 1": {
            "files": ["table1.csv", "table1.tex"],
            "shows": "The optimal total delay, then each simple rule's percentage over it.",
            "cells": computed.size,
            "differences from print": differing,
        },
    }
    text = json.dumps(manifest, indent=2) + "\n"
    (folder / "manifest.json").write_text(text, "utf-8", newline="\n")
    return manifest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DEFAULT_FOLDER)
    folder = parser.parse_args().folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot make the folder {folder}: {error.strerror}")
    plt.switch_backend("agg")
    table = reproduce(folder)["table 1"]
    differing = table["differences from print"]
    print(f"Wrote Figures 1-7, Table 1 and manifest.json to {folder}")
    print(f"\n{Table1(pd.read_csv(folder / 'table1.csv', index_col=[0, 1]))}\n")
    print(f"Table 1: {table['cells'] - len(differing)} of {table['cells']} cells match print.")
    for cell in differing:
        print(
            "  p_f = {p_f:g}, p_s = {p_s:g}, {column}: "
            "printed {printed:.2f}, computed {computed:.4f}".format(**cell)
        )


if __name__ == "__main__":
    main()
