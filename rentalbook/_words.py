"""The word that charts and printed results use for a period. `plots.use_style` sets it."""

period = "period"
