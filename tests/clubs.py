"""Small systems for tests against literal versions."""

import rentalbook as rb
from rentalbook import Duration, paper

GEOMETRIC = paper.geometric_system(0.5, 0.2, 5, 5, copies=3)
FIXED = paper.deterministic_system(2, 5, 6, 6, 5)
EVERYTHING = rb.RentalSystem(
    [
        rb.CustomerClass("slow", 5, Duration.from_pmf({2: 0.3, 5: 0.3, 8: 0.4}), delay_cost=3),
        rb.CustomerClass("fast", 6, Duration.geometric(0.5), Duration.from_pmf([0.5, 0, 0.5])),
        rb.CustomerClass("late", 3, Duration.deterministic(3), Duration.geometric(0.25), 0.5),
    ],
    copies=0,
    shipments={2: 3, 7: 2},
)
CLUBS = {"geometric": GEOMETRIC, "fixed": FIXED, "costs, shipments, timing": EVERYTHING}
