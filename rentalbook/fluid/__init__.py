"""Section 3: the fluid system and its optimum.

Read `recursions` for (16)-(19), `plan` for (20), `linear_program` for (21), and then `optimum`.
"""
