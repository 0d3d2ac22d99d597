"""max-weight-path as its solvers see it."""
