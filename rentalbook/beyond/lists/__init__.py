"""Waiting lists: the policy, and its rule in the fluid and for whole customers."""
