"""Make the case study's aggregate data from the Shakespeare and Company loan log."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from rentalbook.loans import Loans, fit_classes, read_loans

DATA = Path(__file__).resolve().parents[1] / "rentalbook" / "data"
DECIMALS = 6  # Few enough that the files are the same on every platform.


def log_facts(loans: Loans) -> dict[str, Any]:
    table = loans.table
    return {
        "rows": len(loans) + len(loans.unusable),
        "loans": len(loans),
        "members": loans.customers,
        "unusable": loans.reasons,
        "same_day_returns": int((table["start"] == table["end"]).sum()),
        "longest_loan": int(table["duration"].max()),
        "first_year": table["start"].min().year,
        "last_year": table["start"].max().year,
    }


def aggregates(loans: Loans) -> dict[str, str]:
    """The text of each data file, by name."""
    files, splits = {}, {}
    for groups in (2, 4):
        classes = fit_classes(loans, groups)
        if classes.held_out is None:
            raise ValueError(f"the log is too small to check {groups} classes")
        names = loans.table["customer"].map(classes.membership)
        counts = pd.crosstab(loans.table["duration"].rename("days"), names)[classes.summary.index]
        files[f"shakespeare_{groups}_classes.csv"] = counts.to_csv(lineterminator="\n")
        splits[groups] = {
            "classes": classes.summary.round(DECIMALS).to_dict(orient="index"),
            "held_out": {key: round(x, DECIMALS) for key, x in asdict(classes.held_out).items()},
        }
    facts = json.dumps({"log": log_facts(loans), "splits": splits}, indent=2)
    return files | {"shakespeare_facts.json": facts + "\n"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path, help="a table of member, start_date and end_date")
    parser.add_argument("--out", type=Path, default=DATA, help="default: rentalbook/data")
    arguments = parser.parse_args()
    try:
        files = aggregates(read_loans(arguments.log, "member", "start_date", "end_date"))
        arguments.out.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (arguments.out / name).write_text(text, encoding="utf-8", newline="\n")
            print(f"wrote {arguments.out / name}")
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
