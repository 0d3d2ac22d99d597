"""One reader for each foreign format, and the choice among them. Each gives a `Dataset`."""
