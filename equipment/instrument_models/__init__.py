"""Makes and models with their ranges and datasheets, and what an item takes from its model."""
