"""From a log of loans to classes of customers."""

from ._classes import fit_classes
from ._read import read_loans
from ._record import LoanLogWarning, Loans

__all__ = ["LoanLogWarning", "Loans", "fit_classes", "read_loans"]
