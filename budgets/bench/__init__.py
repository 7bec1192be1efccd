"""The pages and REST routes of runs."""
