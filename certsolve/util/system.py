"""Which system this is. Code asks here, so that a test on one system can play another."""

import sys

WINDOWS = sys.platform == "win32"
MACOS = sys.platform == "darwin"
BROWSER = sys.platform == "emscripten"
"""Pyodide, which has no threads, no other processes and no HiGHS, and whose files are in memory."""
