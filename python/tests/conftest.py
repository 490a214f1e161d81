import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import fjvote

ROOT = Path(__file__).parents[2]


@pytest.fixture
def command():
    """Runs the fjvote command, which FJVOTE names or `cargo build` has made."""
    binary = os.environ.get("FJVOTE", ROOT / "target" / "debug" / "fjvote")

    def run(*arguments, parse=True):
        done = subprocess.run([binary, *map(str, arguments), *["--json"] * parse], capture_output=True, text=True)
        return json.loads(done.stdout) if parse and done.returncode == 0 else done.stdout + done.stderr

    return run


@pytest.fixture
def eventually():
    """Tells whether a condition comes true, as one about another process may take a while to."""

    def comes_true(condition, patience_seconds=60):
        deadline = time.monotonic() + patience_seconds
        while not condition():
            if time.monotonic() > deadline:
                return False
            time.sleep(0.002)
        return True

    return comes_true


@pytest.fixture(scope="session")
def synthetic():
    rng = np.random.default_rng(1)
    users, edges = 3000, 20_000
    ends = (rng.random(edges) ** 3 * users).astype(int), rng.integers(users, size=edges)
    matrix = sparse.coo_array((rng.random(edges), ends), shape=(users, users))
    return fjvote.read(matrix, rng.random((users, 2)), candidates=["a", "b"], stubbornness=rng.random(users))
