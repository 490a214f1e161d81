"""A study goes on when a cell does not, and sends what is large once."""

import asyncio
import gc
import multiprocessing
import os
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait

import dask
import numpy as np
import pytest
from dask.sizeof import sizeof
from distributed import Client, LocalCluster, WorkerPlugin
from pandas.testing import assert_frame_equal
from scipy import sparse

import fjvote
from fjvote import _cells, _dask, _dask_watch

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


def test_a_study_goes_on_when_a_local_cluster_gives_up_its_only_worker(synthetic, monkeypatch):
    monkeypatch.setattr(_dask_watch, "PATIENCE_SECONDS", 60.0)
    with (
        # The worker is still down so soon after each death.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "100ms"}),
        LocalCluster(n_workers=1, threads_per_worker=1, processes=True, **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        client.register_plugin(DieAtFour())
        table = fjvote.study(synthetic, "a", "cumulative", [3, 4, 5], effort="fast", executor=client)
    assert list(table.error) == ["", _dask.DIED, ""]


def test_a_broken_pool_keeps_the_rows_that_were_done(synthetic):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=die_at, initargs=(2,)) as pool:
        table = fjvote.study(synthetic, "a", budgets=[1, 2], executor=pool)
        assert "a worker died" in fjvote.study(synthetic, "a", budgets=1, executor=pool).error[0]
    assert table.error[0] == "" and table.gain[0] > 0 and "a worker died" in table.error[1]


def test_a_study_ends_when_no_worker_comes_back(synthetic, monkeypatch):
    monkeypatch.setattr(_dask_watch, "PATIENCE_SECONDS", 1.0)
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

    def interrupt_a_cell(watch):
        if started:
            raise KeyboardInterrupt
        return 1

    monkeypatch.setattr(_cells, "select", slow)
    monkeypatch.setattr(_dask_watch, "POLL_SECONDS", 0.001)
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://", **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        gc.disable()
        try:
            if is_interrupted:
                monkeypatch.setattr(_dask_watch.Watch, "threads", interrupt_a_cell)
                with pytest.raises(KeyboardInterrupt):
                    fjvote.study(karate, "Officer", budgets=[1, 2, 3], executor=client)
            else:
                assert set(fjvote.study(karate, "Officer", budgets=[1, 2, 3], executor=client).error) == {""}
            assert eventually(lambda: not cluster.scheduler.tasks, patience_seconds=20)
        finally:
            gc.enable()


def test_a_study_that_waits_does_not_keep_python_from_ending():
    program = f"""
import threading, time, distributed, fjvote
cluster = distributed.LocalCluster(n_workers=0, protocol="tcp://", **{LOOPBACK})
options = dict(executor=distributed.Client(cluster))
threading.Thread(target=fjvote.study, args=[fjvote.read("example:karate")], kwargs=options, daemon=True).start()
while not cluster.scheduler.tasks:
    time.sleep(0.01)
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120).returncode == 0


def test_a_study_ends_when_its_only_worker_goes_before_the_first_poll(monkeypatch):
    started, gone = time.monotonic(), threading.Event()

    def wait_while_it_goes(*args, **options):
        gone.set()
        return wait(*args, **options)

    def threads(watch):
        assert time.monotonic() < started + 60, "the study still waits"
        return 0 if gone.is_set() else 1

    monkeypatch.setattr(_dask_watch, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setattr(_dask_watch, "wait", wait_while_it_goes)
    monkeypatch.setattr(_dask_watch.Watch, "threads", threads)
    with LocalCluster(n_workers=0, protocol="tcp://", **LOOPBACK) as cluster, Client(cluster) as client:
        table = fjvote.study(fjvote.read("example:karate"), "Officer", executor=client)
    assert list(table.error) == [_dask.DESERTED]


def errors_of_a_study_that_is_closed(is_time_to_close, eventually):
    """Those of three cells on two threads, with a client whose loop stops when it is closed."""
    karate, tables = fjvote.read("example:karate"), []
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, processes=False, protocol="tcp://", **LOOPBACK) as cluster,
        Client(cluster.scheduler_address) as client,
    ):
        grid = {"budgets": [1, 2, 3], "executor": client}
        threading.Thread(target=lambda: tables.append(fjvote.study(karate, "Officer", **grid)), daemon=True).start()
        assert eventually(is_time_to_close)
        client.close()
        assert eventually(lambda: tables)
        with pytest.raises(ValueError, match="client is closed"):
            fjvote.study(karate, "Officer", **grid)
    return list(tables[0].error)


def test_a_client_that_is_closed_keeps_the_rows_behind_a_slow_cell(monkeypatch, eventually):
    select, keep_row, kept, ended = _cells.select, _dask._Study._keep_row, [], []

    def slow_at_one(election, target, **options):
        eventually(lambda: options["k"] > 1 or ended)
        return select(election, target, **options)

    async def watched(study, position, future):
        await keep_row(study, position, future)
        (kept if position in study.rows else ended).append(position)

    monkeypatch.setattr(_cells, "select", slow_at_one)
    monkeypatch.setattr(_dask._Study, "_keep_row", watched)
    assert errors_of_a_study_that_is_closed(lambda: len(kept) == 2, eventually) == [_dask.CLOSED, "", ""]


def test_a_study_ends_when_its_client_is_closed_as_the_election_is_sent(monkeypatch, eventually):
    is_sending = threading.Event()

    async def endless(*args, **options):
        is_sending.set()
        await asyncio.sleep(3600)

    monkeypatch.setattr(Client, "_scatter", endless)
    assert errors_of_a_study_that_is_closed(is_sending.is_set, eventually) == [_dask.CLOSED] * 3


@pytest.mark.parametrize("failures", [_dask.SENDINGS - 1, _dask.SENDINGS])
@pytest.mark.parametrize("is_lost_on_arrival", [False, True])
def test_a_worker_that_goes_as_the_election_is_sent_is_no_cells_fault(monkeypatch, failures, is_lost_on_arrival):
    scatter, sendings = Client._scatter, []

    async def unlucky(client, *args, **options):
        sendings.append(await scatter(client, *args, **options))
        if len(sendings) <= failures:
            if not is_lost_on_arrival:
                raise KeyError("the address of a worker that has gone")
            await client.cancel(sendings[-1], force=True)
        return sendings[-1]

    monkeypatch.setattr(Client, "_scatter", unlucky)
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://", **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        table = fjvote.study(fjvote.read("example:karate"), "Officer", budgets=[1, 2], executor=client)
    reasons = [error.split(" (")[0] for error in table.error]
    assert reasons == [_dask.UNSENT if failures == _dask.SENDINGS else ""] * 2
    assert len(sendings) == _dask.SENDINGS


def test_an_asynchronous_client_is_refused():
    async def study():
        async with (
            LocalCluster(n_workers=0, protocol="tcp://", asynchronous=True, **LOOPBACK) as cluster,
            Client(cluster, asynchronous=True) as client,
        ):
            with pytest.raises(ValueError, match="without asynchronous=True"):
                fjvote.study(fjvote.read("example:karate"), "Officer", executor=client)

    asyncio.run(study())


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
        {"persuasion": {"0": 0.1, "33": 0.2, "*": 1}, "oppose": True, "effort": "thorough"},
        {"districts": "club", "seats": {"Officer": 3, "*": 1}},
        {"districts": {str(user): user % 3 for user in range(34)}},
    ],
)
def test_a_study_takes_the_options_of_a_selection(options):
    karate = fjvote.read("example:karate")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        table = fjvote.study(karate, "Officer", budgets=3, draws=1, executor=pool, **options)
    answer = fjvote.select(karate, "Officer", 3, **options)
    assert list(table.error) == ["", ""] and (table.seeds[0], table.gain[0]) == (answer.seeds, answer.gain)
