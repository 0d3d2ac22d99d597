"""Each problem on arrays, made smaller, and the way back to the user's edges."""
