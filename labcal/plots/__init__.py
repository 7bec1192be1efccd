"""Plots and diagrams as SVG, without Django and quick enough to follow the typing."""
