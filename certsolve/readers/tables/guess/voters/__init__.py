"""Tables in which voters rank or score names."""
