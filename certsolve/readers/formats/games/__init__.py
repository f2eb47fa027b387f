"""Games from sites and programs. `log` is what they share."""
