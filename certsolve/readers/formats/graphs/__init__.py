"""Graphs and numbered matrices. `graph` is what they share."""
