"""From what a file states and what the options add, to a problem."""
