"""One checker per problem: plain Python on the numbers as given, with no code from any solver."""
