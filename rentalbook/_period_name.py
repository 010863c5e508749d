"""The library's one global setting: what charts and printed results call a period."""

current = "period"
"""Set by `plots.use_style`. It changes words only, never a number."""
