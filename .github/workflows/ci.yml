name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the toolchain that rust-toolchain.toml names
        run: rustup toolchain install
      - run: .ci/run

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the toolchain that rust-toolchain.toml names
        run: rustup toolchain install
      - run: cargo test
      - run: cargo xtask reproduce --quick
      - name: Install the Python package, and follow the tutorial with it
        shell: bash
        run: |
          pip install . pytest networkx
          pytest python/tests/test_manual.py
