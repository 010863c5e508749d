"""The ledger: each claim in `claims.toml`, set beside what its check found."""

from __future__ import annotations

import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files

from .. import paper
from . import constructions, figures, limits, opening, remarks, scarcity, theorems
from .findings import Finding, Verdict
from .instances import grid


@dataclass(frozen=True)
class Claim:
    name: str
    link: str
    says: str
    evidence: str
    """How it was checked, with {n} for the number of instances; or why it could not be."""
    check: str | None = None
    correction: str | None = None


def claims() -> dict[str, list[Claim]]:
    """The claims by part of the paper."""
    parts = tomllib.loads(files(__package__).joinpath("claims.toml").read_text(encoding="utf-8"))
    return {part: [Claim(**entry) for entry in entries] for part, entries in parts.items()}


def run_checks(longest_exact: int, longest_solved: int) -> Ledger:
    """Check everything, with m_s up to the first limit in fractions and the second by solver."""
    if min(longest_exact, longest_solved) < 3:
        raise ValueError("the longest rentals must be 3 periods or more, to reach every case")
    return Ledger(
        opening.check()
        | limits.check()
        | constructions.check(grid(longest_exact, dense=True))
        | theorems.check(grid(longest_solved))
        | figures.check()
        | remarks.check_deterministic(remarks.errors_by_rule((m, 10) for m in range(1, 11)))
        | remarks.check_geometric(paper.table1())
        | scarcity.check()
    )


@dataclass(frozen=True)
class Ledger:
    findings: Mapping[str, Finding]

    def verdict(self, claim: Claim) -> Verdict:
        return self.findings[claim.check].verdict if claim.check else Verdict.UNTESTED

    def counts(self) -> Counter[Verdict]:
        return Counter(self.verdict(claim) for part in claims().values() for claim in part)

    def table(self, part: str) -> str:
        """One part's rows in Markdown. Two columns are as many as a phone can show."""
        return "\n".join(["| Claim | Verdict |", "|:--|:--|", *map(self._row, claims()[part])])

    def _row(self, claim: Claim) -> str:
        verdict, evidence = self.verdict(claim), claim.evidence
        lines = [f"**[{claim.name}]({claim.link}).** {claim.says}"]
        if verdict is Verdict.CORRECTED:
            lines.append(f"**Correction:** {claim.correction}")
        if claim.check:
            finding = self.findings[claim.check]
            evidence = evidence.replace("{n}", f"{finding.instances:,}")
            if finding.failures:
                evidence += f"; as printed, false in {finding.failures:,}"
        lines.append(f"*{evidence}.*")
        shown = f"**{verdict}**" if verdict in (Verdict.CORRECTED, Verdict.FAILS) else verdict
        return f"| {' <br>'.join(lines)} | {shown} |"
