"""min-paths as its solvers see it."""
