"""A study goes on when a cell does not, and sends what is large once."""

import gc
import multiprocessing
import os
import subprocess
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import dask
import numpy as np
import pytest
from dask.sizeof import sizeof
from distributed import Client, LocalCluster, WorkerPlugin
from pandas.testing import assert_frame_equal
from scipy import sparse

import fjvote
from fjvote import _cells, _dask

USERS = 200_000
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}


@pytest.fixture(scope="module")
def large():
    rng = np.random.default_rng(2)
    ends = rng.integers(USERS, size=(2, 2 * USERS))
    matrix = sparse.coo_array((rng.random(2 * USERS), tuple(ends)), shape=(USERS, USERS))
    return fjvote.read(matrix, rng.random((USERS, 2)), candidates=["a", "b"], stubbornness=0.5)


def die_at(budget):
    """From now on, this process ends when it is asked for that budget."""
    select = _cells.select

    def fatal(election, target, **options):
        if options.get("budget", options.get("k")) == budget:
            os._exit(1)
        return select(election, target, **options)

    _cells.select = fatal


class DieAtFour(WorkerPlugin):
    def setup(self, worker):
        die_at(4)


@pytest.fixture
def threads_asked_for(monkeypatch):
    asked, select = [], _cells.select

    def watched(election, target, **options):
        asked.append(options["threads"])
        return select(election, target, **options)

    monkeypatch.setattr(_cells, "select", watched)
    return asked


def test_a_cell_that_kills_its_worker_costs_its_own_row(large):
    costs = dict(enumerate(np.random.default_rng(3).uniform(0.5, 1.5, USERS)))
    grid = {"targets": "a", "scores": "cumulative", "budgets": range(1, 11), "costs": costs, "effort": "fast"}
    with (
        # By default the cluster gives up a worker that is down 15 seconds after a death, even if by another death.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **LOOPBACK) as cluster,
        Client(cluster) as client,
        warnings.catch_warnings(record=True) as warned,
    ):
        warnings.simplefilter("always")
        client.register_plugin(DieAtFour())
        # Far below the default, and below the size of the costs alone.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "100kB"}):
            table = fjvote.study(large, **grid, executor=client).drop(columns="seconds")
    assert not [warning for warning in warned if "large graph" in str(warning.message)]
    assert list(table.k[table.error != ""]) == [4] and "its worker died" in table.error[3]
    serial = fjvote.study(large, **grid).drop(columns="seconds")
    assert_frame_equal(table.drop(index=3), serial.drop(index=3), check_dtype=False)


def test_a_broken_pool_keeps_the_rows_that_were_done(synthetic):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=die_at, initargs=(2,)) as pool:
        table = fjvote.study(synthetic, "a", budgets=[1, 2], executor=pool)
        assert "a worker died" in fjvote.study(synthetic, "a", budgets=1, executor=pool).error[0]
    assert table.error[0] == "" and table.gain[0] > 0 and "a worker died" in table.error[1]


def test_a_study_ends_when_no_worker_comes_back(synthetic, monkeypatch):
    monkeypatch.setattr(_dask, "PATIENCE_SECONDS", 1.0)
    with LocalCluster(n_workers=0, protocol="tcp://", **LOOPBACK) as cluster, Client(cluster) as client:
        line = ["-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--host=127.0.0.1", "--nthreads=1"]
        with subprocess.Popen([sys.executable, *line, "--no-nanny", "--no-dashboard"]) as worker:
            try:
                client.wait_for_workers(1, timeout=60)
                # The worker cannot import this file, so it gets functions that are pickled whole.
                client.run(lambda: setattr(_cells, "select", lambda *args, **options: os._exit(1)))
                table = fjvote.study(synthetic, "a", budgets=[1, 2], executor=client)
            finally:
                worker.kill()
    assert len(table) == 2 and table.error.str.contains("none came back").all()


@pytest.mark.parametrize("is_interrupted", [False, True])
def test_a_study_leaves_nothing_on_the_cluster(monkeypatch, eventually, is_interrupted):
    """Not even while a traceback refers to its futures, or when every wait is longer than a poll."""
    karate, select = fjvote.read("example:karate"), _cells.select
    started = []

    def slow(election, target, **options):
        started.append(options["k"])
        time.sleep(0.1)
        return select(election, target, **options)

    def interrupt_a_cell():
        if started:
            raise KeyboardInterrupt
        return {"a worker": 1}

    monkeypatch.setattr(_cells, "select", slow)
    monkeypatch.setattr(_dask, "POLL_SECONDS", 0.001)
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://", **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        gc.disable()
        try:
            if is_interrupted:
                monkeypatch.setattr(client, "nthreads", interrupt_a_cell)
                with pytest.raises(KeyboardInterrupt):
                    fjvote.study(karate, "Officer", budgets=[1, 2, 3], executor=client)
            else:
                assert set(fjvote.study(karate, "Officer", budgets=[1, 2, 3], executor=client).error) == {""}
            assert eventually(lambda: not cluster.scheduler.tasks, patience_seconds=20)
        finally:
            gc.enable()


class Panic(BaseException):
    pass


@pytest.mark.parametrize("failure", [MemoryError, Panic])
def test_any_failure_is_a_reason(synthetic, monkeypatch, failure):
    select = _cells.select

    def failing(election, target, **options):
        if options["k"] == 2:
            raise failure("no room")
        return select(election, target, **options)

    monkeypatch.setattr(_cells, "select", failing)
    assert list(fjvote.study(synthetic, "a", budgets=[1, 2, 3]).error) == ["", f"{failure.__name__}: no room", ""]


def test_cells_share_their_workers_threads(synthetic, threads_asked_for, monkeypatch):
    def asked(executor, budgets, **options):
        threads_asked_for.clear()
        assert set(fjvote.study(synthetic, "a", "cumulative", budgets, executor=executor, **options).error) == {""}
        return set(threads_asked_for)

    with (
        LocalCluster(n_workers=1, threads_per_worker=4, processes=False, protocol="tcp://", **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        assert [asked(client, range(1, 7)), asked(client, [1, 2]), asked(client, [1], threads=3)] == [{1}, {2}, {3}]
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: set(range(8)), raising=False)
    with ThreadPoolExecutor(4) as pool:
        assert [asked(pool, range(1, 7)), asked(pool, [1, 2])] == [{2}, {4}]


def test_an_election_knows_its_size(large):
    # Twelve bytes for an edge; for a user an offset, two opinions and one stubbornness.
    expected = 12 * large.inspect()["edges"] + 32 * USERS
    assert sys.getsizeof(large) == pytest.approx(expected, rel=0.01) and sizeof(large) == sys.getsizeof(large)


@pytest.mark.parametrize(
    "options",
    [
        {"persuasion": 0.4, "lever": "opinion", "min_opinion": 0.1},
        {"persuasion": {"0": 0.1, "33": 0.2}, "oppose": True, "effort": "thorough"},
        {"districts": "club", "seats": {"Officer": 3}},
        {"districts": {str(user): user % 3 for user in range(34)}},
    ],
)
def test_a_study_takes_the_options_of_a_selection(options):
    karate = fjvote.read("example:karate")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        table = fjvote.study(karate, "Officer", budgets=3, draws=1, executor=pool, **options)
    answer = fjvote.select(karate, "Officer", 3, **options)
    assert list(table.error) == ["", ""] and (table.seeds[0], table.gain[0]) == (answer.seeds, answer.gain)
