"""Backstage for the whole book: the chapters' own drawings, figures as text, and the prover.

None of it is in the manual, but downloaded chapters import it, so the names that they use stay.
"""
