"""The audit trail in pages and REST."""
