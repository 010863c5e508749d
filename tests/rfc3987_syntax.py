"""Hides the package of this name from the tests, and from the processes that they start.

jsonschema imports it if it can, which takes two seconds, for a format that no notebook uses.
"""

raise ImportError("hidden from the tests")
