"""Who asked and from where, and how to answer them."""
