"""Who should get a scarce copy? Optimal control in a closed rental system.

`model`, `fluid`, `deterministic`, `paper` and `finite` are the paper, and need nothing from
`beyond` and `loans`, which hold what the book adds to it.
"""

from . import _aliases, deterministic
from ._checks import LimitError
from .beyond.exact.best_policy import ExactOptimum, solve_exact
from .beyond.exact.expected_delay import ExactResult, evaluate_exact
from .beyond.follow_prices import FollowPrices
from .beyond.lists.fluid_list import WaitingList
from .beyond.lists.keep_list import KeepList, waiting_list
from .beyond.replan import Replan
from .beyond.side_by_side import compare
from .beyond.stock_curve import delay_curve
from .beyond.stocking import copies_for_no_delay, copies_needed
from .deterministic import Construction
from .finite.follow_plan import FollowPlan
from .finite.simulation import Simulation, simulate
from .fluid.evaluation import RulePlan, evaluate
from .fluid.full_priority import FullPriority, StockError
from .fluid.optimum import OptimalPlan, solve
from .fluid.plan import Plan
from .fluid.prices import price_bound
from .loans import LoanLogWarning, Loans, fit_classes, read_loans
from .model.durations import Duration
from .model.policy import State
from .model.rules import FCFS, GreedyPriority
from .model.system import CustomerClass, RentalSystem

__version__ = "0.2.0"

__all__ = [  # noqa: RUF022 (in the paper's order)
    # Section 2: the model
    "Duration",
    "CustomerClass",
    "RentalSystem",
    "State",
    "simulate",
    "Simulation",
    "LimitError",
    # Section 3: the fluid, its optimum, and the policy (22)
    "evaluate",
    "Plan",
    "RulePlan",
    "solve",
    "OptimalPlan",
    "price_bound",
    "FollowPlan",
    # Sections 4 and 5: the closed forms, and the simple rules
    "deterministic",
    "Construction",
    "FCFS",
    "GreedyPriority",
    "FullPriority",
    "StockError",
    # Beyond the paper: comparisons, other policies, exact results, and how many copies
    "compare",
    "FollowPrices",
    "Replan",
    "KeepList",
    "waiting_list",
    "WaitingList",
    "solve_exact",
    "evaluate_exact",
    "ExactOptimum",
    "ExactResult",
    "delay_curve",
    "copies_needed",
    "copies_for_no_delay",
    # From a loan log to classes
    "read_loans",
    "Loans",
    "fit_classes",
    "LoanLogWarning",
]

_aliases.install(__name__)
