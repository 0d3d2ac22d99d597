"""multiflow as its solvers see it."""
