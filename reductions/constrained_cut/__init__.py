"""constrained-cut as its solvers see it."""
