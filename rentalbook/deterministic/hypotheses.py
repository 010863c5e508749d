"""Section 4's hypotheses: two classes with fixed durations, and C >= max(N_f, N_s)."""

from __future__ import annotations

from .._checks import LimitError
from ..fluid.convolutions import MAX_HORIZON
from ..model.system import CustomerClass, RentalSystem, check_system


def two_classes(system: RentalSystem) -> tuple[CustomerClass, CustomerClass]:
    """The fast and the slow class, once Section 4's hypotheses are known to hold."""
    check_system(system)
    if any(system.shipments.values()):
        raise _outside("needs a fixed stock, but this system has shipments")
    for each in system.classes:
        if each.delay_cost != 1:
            raise _outside(f"needs a delay_cost of 1, but {each.name!r} has {each.delay_cost:.12g}")
    classes = [system[name] for name in system.fastest_first]
    if len(classes) > 2 or not all(each.duration.is_deterministic for each in classes):
        classes = [each for each in classes if each.size] or classes
    if len(classes) > 2:
        raise _outside(f"has two classes, but this system has {len(classes)}")
    for each in classes:
        if not each.duration.is_deterministic:
            raise _outside(f"needs deterministic durations, but {each.name!r} has {each.duration}")
        if each.first_request not in (None, each.duration.excess()):
            raise _outside(f"needs stationary first requests, but {each.name!r} sets its own")
        if each.size > system.copies * (1 + 1e-12):
            raise _outside(
                f"needs copies >= max(N_f, N_s), but copies is {system.copies:.12g} "
                f"and {each.name!r} has {each.size:.12g} customers"
            )
    if classes[0].duration.longest > MAX_HORIZON:
        raise LimitError(f"m_f is past the limit of {MAX_HORIZON:,} periods; use longer periods")
    if len(classes) == 1:
        classes.append(CustomerClass("nobody", 0, classes[0].duration))
    return classes[0], classes[1]


def _outside(hypothesis: str) -> ValueError:
    return ValueError(f"Section 4 {hypothesis}; use rentalbook.solve, which handles any system")
