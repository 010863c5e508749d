"""Section 4 as formulas, and their proof by z3. The chapter `proofs` prints this code."""

from importlib.util import find_spec

if find_spec("z3") is None:
    raise ModuleNotFoundError(
        "the proofs need the z3 solver: run `%pip install z3-solver` in a notebook, "
        "or `pip install z3-solver` in a terminal",
        name="z3",
    )
