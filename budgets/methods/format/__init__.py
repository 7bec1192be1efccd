"""The procedure format: its schema, formulas and validation."""
