"""The checks behind the book's ledger of the paper's claims. This is not public API."""
