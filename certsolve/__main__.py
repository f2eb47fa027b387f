"""`python -m certsolve`."""

from certsolve.cli import main

if __name__ == "__main__":
    main()
