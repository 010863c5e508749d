"""Who should get a scarce copy? Optimal control in a closed rental system."""

from . import deterministic
from .durations import Duration
from .evaluation import compare, evaluate
from .exact import evaluate_exact, solve_exact
from .following import FollowPlan, FollowPrices
from .loans import LoanLogWarning, Loans, fit_classes, read_loans
from .optimum import solve
from .plan import Plan
from .planning import copies_for_no_delay, copies_needed, delay_curve
from .policies import FCFS, FullPriority, GreedyPriority, State
from .simulation import simulate
from .system import CustomerClass, RentalSystem

__all__ = [
    "FCFS",
    "CustomerClass",
    "Duration",
    "FollowPlan",
    "FollowPrices",
    "FullPriority",
    "GreedyPriority",
    "LoanLogWarning",
    "Loans",
    "Plan",
    "RentalSystem",
    "State",
    "compare",
    "copies_for_no_delay",
    "copies_needed",
    "delay_curve",
    "deterministic",
    "evaluate",
    "evaluate_exact",
    "fit_classes",
    "read_loans",
    "simulate",
    "solve",
    "solve_exact",
]
