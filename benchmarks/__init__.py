"""Speed against peers, growth with size, and soundness at the extremes. See `make bench`."""
