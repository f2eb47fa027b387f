"""Rows to specs. Nothing here has to be trusted, since only the spec is read, and it is shown and recorded.

A layout's `propose(view)` yields a `Draft` for each way in which it can read the table. `view.headed()` gives the
rows below each possible header, as a `Body`. `relations` says how its columns relate, and `words` what their titles
suggest. Propose from shape alone only if `view.may_guess`. `voters/slots.py` is a short example, and a line in
`deciding` makes it known.
"""
