"""Section 2 with whole customers, simulated in counts, and the policy (22).

Read `shop` for one period's steps, and `follow_plan` for (22).
"""
