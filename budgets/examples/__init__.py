"""Published examples, and the report of recomputing them."""
