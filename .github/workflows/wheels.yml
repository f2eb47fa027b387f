# Builds every wheel on Linux, and tests each on its own system. It publishes nothing.
# This has been checked by actionlint, and has not been run.
name: wheels

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install ".[dev]"
      - run: python tools/build_wheels.py
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist
          if-no-files-found: error

  test:
    needs: build
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.10", "3.13"]
        target:
          - {runner: ubuntu-24.04, tag: manylinux_2_17_x86_64}
          - {runner: ubuntu-24.04-arm, tag: manylinux_2_17_aarch64}
          - {runner: macos-15-intel, tag: macosx_11_0_x86_64}
          - {runner: macos-15, tag: macosx_11_0_arm64}
          - {runner: windows-2025, tag: win_amd64}
    runs-on: ${{ matrix.target.runner }}
    defaults:
      run:
        shell: bash
    env:
      TAG: ${{ matrix.target.tag }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/download-artifact@v4
        with:
          name: dist
          path: dist
      - name: Install the wheel, and do the main jobs with an empty PATH
        run: python tools/try_wheel.py dist/*-"$TAG".whl
      - name: Run the tests that need no other program, on the wheel's library
        run: |
          pip install dist/*-"$TAG".whl pytest hypothesis jsonschema ortools
          rm -r certsolve
          python -m pytest -o pythonpath=tests tests/test_other_systems.py tests/cli/test_ties.py \
            tests/solver/general/test_optimality.py tests/solver/general/test_ties.py tests/workers/test_pool.py
