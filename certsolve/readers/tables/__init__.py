"""Tables. `guess/` makes a `spec.Spec` from the rows, and `read/` makes arcs from a spec and the rows.

Only `read/`, and the modules beside this one, have to be trusted. They import nothing from `guess/`.
"""
