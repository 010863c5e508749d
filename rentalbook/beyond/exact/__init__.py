"""The finite system solved exactly, for two geometric classes, by dynamic programming."""
