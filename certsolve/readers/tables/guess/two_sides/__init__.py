"""Tables with two sides on each row."""
