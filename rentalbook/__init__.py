"""Who should get a scarce copy? Optimal control in a closed rental system."""

from . import _aliases, deterministic
from ._checks import LimitError
from .deterministic import Construction
from .finite.exact import ExactOptimum, ExactResult, evaluate_exact, solve_exact
from .finite.following import FollowPlan, FollowPrices
from .finite.replanning import Replan
from .finite.simulation import Simulation, simulate
from .fluid.evaluation import RulePlan, StockError, evaluate
from .fluid.optimum import OptimalPlan, solve
from .fluid.plan import Plan
from .fluid.prices import price_bound
from .loans import LoanLogWarning, Loans, fit_classes, read_loans
from .model.durations import Duration
from .model.rules import FCFS, FullPriority, GreedyPriority, KeepList, State
from .model.system import CustomerClass, RentalSystem
from .practice.comparison import compare
from .practice.holds import WaitingList, waiting_list
from .practice.stocking import copies_for_no_delay, copies_needed, delay_curve

__version__ = "0.2.0"

__all__ = [
    "FCFS",
    "Construction",
    "CustomerClass",
    "Duration",
    "ExactOptimum",
    "ExactResult",
    "FollowPlan",
    "FollowPrices",
    "FullPriority",
    "GreedyPriority",
    "KeepList",
    "LimitError",
    "LoanLogWarning",
    "Loans",
    "OptimalPlan",
    "Plan",
    "RentalSystem",
    "Replan",
    "RulePlan",
    "Simulation",
    "State",
    "StockError",
    "WaitingList",
    "compare",
    "copies_for_no_delay",
    "copies_needed",
    "delay_curve",
    "deterministic",
    "evaluate",
    "evaluate_exact",
    "fit_classes",
    "price_bound",
    "read_loans",
    "simulate",
    "solve",
    "solve_exact",
    "waiting_list",
]

_aliases.install(__name__)
