"""certsolve beside its exact peers. `python -m benchmarks.race --help` says how to run it."""
