"""From a procedure and the facts of a run to its results."""
