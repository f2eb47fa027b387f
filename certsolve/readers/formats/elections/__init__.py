"""Files of ballots. `polls` is what they share."""
