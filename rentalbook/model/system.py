"""What is being modelled: classes of customers and a stock of copies (Section 2)."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from .._checks import Floats, finite_number, instance_of, positive_number
from .durations import Duration
from .shipments import Shipments

_NO_SHIPMENTS = Shipments({})


@dataclass(frozen=True)
class CustomerClass:
    """Customers who are alike in how long they keep a loan.

    Parameters
    ----------
    name
        What policies and results call the class.
    size
        The number of customers, the paper's N. In the fluid it may be a fraction.
    duration
        How long one of them keeps a loan, the paper's F.
    first_request
        The period in which a customer first asks for the new title. By default she is part-way
        through a loan when it arrives, so this is `duration.excess()`.
    delay_cost
        What a period of her delay costs: the c of the c-mu rule, and 1 in the paper.
    """

    name: str
    size: float
    duration: Duration
    first_request: Duration | None = None
    delay_cost: float = 1.0

    def __post_init__(self) -> None:
        instance_of("name", self.name, str, "'fast'")
        if not self.name.strip():
            raise ValueError(f"name must not be blank, but is {self.name!r}")
        size = finite_number(f"size of class {self.name!r}", self.size)
        if size < 0:
            raise ValueError(f"size of class {self.name!r} must be zero or more, not {self.size}")
        object.__setattr__(self, "size", size)
        instance_of("duration", self.duration, Duration, "Duration.geometric(0.5)")
        if self.first_request is not None:
            instance_of("first_request", self.first_request, Duration, "Duration.deterministic(1)")
        cost = positive_number(f"delay_cost of class {self.name!r}", self.delay_cost)
        object.__setattr__(self, "delay_cost", cost)

    @cached_property
    def arrival(self) -> Duration:
        """The period of the first request: `first_request`, or its default."""
        return self.first_request or self.duration.excess()

    @property
    def denial_cost(self) -> float:
        """What one denial costs: a mean duration of delay, at `delay_cost` a period."""
        return self.delay_cost * self.duration.mean


@dataclass(frozen=True)
class RentalSystem:
    """Classes of customers who share the copies of a new title.

    Parameters
    ----------
    classes
        Any number of `CustomerClass` objects, with different names.
    copies
        The opening stock, the paper's C. It may be zero if there is a shipment.
    shipments
        Later copies: `{10: 100}` adds 100 from the start of period 10.

    Examples
    --------
    >>> fast = CustomerClass("fast", 1, Duration.geometric(0.5))
    >>> slow = CustomerClass("slow", 1, Duration.geometric(0.125))
    >>> RentalSystem([fast, slow], copies=0.5).scaled(100).population
    200.0
    """

    classes: Sequence[CustomerClass]
    copies: float
    shipments: Mapping[int, float] = _NO_SHIPMENTS

    def __post_init__(self) -> None:
        try:
            classes = tuple(self.classes)
        except TypeError:
            raise TypeError(
                f"classes must be a list of CustomerClass objects, not {self.classes!r}"
            ) from None
        if not classes:
            raise ValueError("classes is empty; give at least one CustomerClass")
        for each in classes:
            instance_of("each of classes", each, CustomerClass, "CustomerClass('fast', 1, ...)")
        object.__setattr__(self, "classes", classes)
        shipments = Shipments({} if self.shipments is None else self.shipments)
        object.__setattr__(self, "shipments", shipments)
        opens_empty = any(shipments.values()) and finite_number("copies", self.copies) == 0
        copies = 0.0 if opens_empty else positive_number("copies", self.copies)
        object.__setattr__(self, "copies", copies)
        for name in self.names:
            if self.names.count(name) > 1:
                raise ValueError(f"duplicate class name {name!r}; each class needs its own")
        finite_number("the total size of classes", self.population)
        finite_number("the total of copies and shipments", self.total_copies)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The class names, in the order given."""
        return tuple(each.name for each in self.classes)

    @cached_property
    def fastest_first(self) -> tuple[str, ...]:
        """The class names by mean duration; equal means keep the order given."""
        return tuple(sorted(self.names, key=lambda name: self[name].duration.mean))

    @cached_property
    def c_mu_order(self) -> tuple[str, ...]:
        """The class names by `delay_cost` over mean duration, highest first."""
        ratios = {each.name: each.duration.mean / each.delay_cost for each in self.classes}
        return tuple(sorted(self.names, key=ratios.__getitem__))

    @cached_property
    def has_costs(self) -> bool:
        """Whether any class has a `delay_cost` other than 1."""
        return any(each.delay_cost != 1 for each in self.classes)

    @cached_property
    def total_copies(self) -> float:
        """The stock once every shipment has arrived."""
        return self.copies + sum(self.shipments.values())

    @cached_property
    def population(self) -> float:
        """The number of customers in all classes."""
        return sum(each.size for each in self.classes)

    @cached_property
    def rental_time(self) -> float:
        """The expected copy-periods that it takes to serve everyone."""
        return sum(each.size * each.duration.mean for each in self.classes)

    @cached_property
    def slowest_mean(self) -> float:
        """The longest mean duration of a class that has customers, or 0."""
        return max((each.duration.mean for each in self.classes if each.size), default=0.0)

    def __getitem__(self, name: str) -> CustomerClass:
        if name not in self.names:
            raise ValueError(f"unknown class name {name!r}; the classes are {list(self.names)}")
        return self.classes[self.names.index(name)]

    def shipped(self, periods: int) -> Floats:
        """The extra copies that have arrived by each of the periods 1, ..., `periods`."""
        arriving = np.zeros(periods)
        for period, copies in self.shipments.items():
            arriving[period - 1 : period] = copies
        return arriving.cumsum()

    def stock(self, periods: int) -> Floats:
        """The copies owned in each of the periods 1, ..., `periods`."""
        return self.copies + self.shipped(periods)

    def could_serve_everyone_by(self, period: float) -> bool:
        """Whether the copies offer `rental_time` by then, if none is ever idle."""
        copy_periods = self.copies * period
        for arrival, copies in self.shipments.items():
            copy_periods += copies * max(period + 1 - arrival, 0)
        return copy_periods >= self.rental_time

    def scaled(self, factor: float) -> RentalSystem:
        """The paper's n-th system: the classes, stock and shipments multiplied by `factor`."""
        factor = positive_number("factor", factor)
        classes = [replace(each, size=each.size * factor) for each in self.classes]
        shipments = {period: copies * factor for period, copies in self.shipments.items()}
        return RentalSystem(classes, self.copies * factor, shipments)

    def with_copies(self, copies: float) -> RentalSystem:
        """The same customers and shipments, with another opening stock."""
        return replace(self, copies=copies)

    def rounded(self) -> RentalSystem:
        """The nearest system in whole numbers, for `simulate`.

        The stock in every period is within half a copy of this one's. The exception is a system
        with under half a copy in all, which gets one at the launch.

        >>> everyone = CustomerClass("all", 1, Duration.geometric(0.5))
        >>> club = RentalSystem([everyone], copies=0.42).scaled(16).rounded()
        >>> club.population, club.copies
        (16.0, 7.0)
        """
        classes = [replace(each, size=_nearest(each.size)) for each in self.classes]
        # Rounding each shipment alone would let the errors add up.
        stocks = map(_nearest, accumulate(self.shipments.values(), initial=self.copies))
        arrivals = (after - before for before, after in pairwise(stocks))
        shipments = dict(zip(self.shipments, arrivals, strict=True))
        least = 0 if any(shipments.values()) else 1
        return RentalSystem(classes, max(_nearest(self.copies), least), shipments)


def _nearest(count: float) -> int:
    """Halves go up, where `round` would send half a customer to nobody."""
    return math.floor(count + 0.5)


def check_system(system: object) -> None:
    instance_of("system", system, RentalSystem, "RentalSystem([fast, slow], copies=10)")


def per_customer(total_delay: float, system: RentalSystem) -> float:
    """The mean delay, which is zero rather than undefined in a system with no customers."""
    return total_delay / (system.population or 1.0)


def whole_counts(system: RentalSystem) -> tuple[list[int], int]:
    """The class sizes and the opening stock of a finite system, which cannot be fractional."""
    check_system(system)
    counts = {f"the size of class {each.name!r}": each.size for each in system.classes}
    counts["copies"] = system.copies
    counts |= {f"shipments[{period}]": copies for period, copies in system.shipments.items()}
    for name, count in counts.items():
        # Scaling leaves such numbers as 28.999999999999996.
        if abs(count - round(count)) > 1e-13 * count:
            raise ValueError(
                f"{name} is {count:.12g}, but a finite system needs whole numbers; "
                "use system.rounded(), or system.scaled(n).rounded() for a larger one"
            )
    return [round(each.size) for each in system.classes], round(system.copies)
