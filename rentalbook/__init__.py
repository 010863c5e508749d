"""Who should get a scarce copy? Optimal control in a closed rental system."""

from .durations import Duration
from .system import CustomerClass, RentalSystem

__all__ = ["CustomerClass", "Duration", "RentalSystem"]
