"""Runs: their set-up, inputs, results and way to a certificate."""
