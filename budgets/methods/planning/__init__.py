"""What a run asks of the technician, and where it breaches its procedure."""
