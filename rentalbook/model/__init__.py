"""Section 2: rental durations, the system, and what a policy is."""
