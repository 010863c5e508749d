"""What the paper does not have, and the book's second part uses. Nothing in the paper needs it."""
