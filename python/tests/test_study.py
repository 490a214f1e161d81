import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster, get_task_stream
from pandas.testing import assert_frame_equal

import fjvote

GRID = {
    "scores": ["plurality", "cumulative"],
    "budgets": [3, 8],
    "methods": ["auto", "degree"],
    "draws": 2,
    "exclude": [0],
}


@pytest.fixture(scope="module")
def serial(synthetic):
    return fjvote.study(synthetic, **GRID).drop(columns="seconds")


def test_each_row_is_a_selection(synthetic, serial):
    assert len(serial) == 48 and set(serial.error) == {""} and serial.before[:3].nunique() == 3
    assert serial.seeds[0] == fjvote.select(synthetic, "a", 3, exclude=[0]).seeds
    assert "only 3000 users" in fjvote.study(synthetic, "a", budgets=5000).error[0]


def test_executors_give_the_serial_result(synthetic, serial):
    for executor in ThreadPoolExecutor(2), ProcessPoolExecutor(2, multiprocessing.get_context("spawn")):
        with executor:
            assert_frame_equal(fjvote.study(synthetic, **GRID, executor=executor).drop(columns="seconds"), serial)


def test_dask_gives_the_serial_result_even_if_a_worker_dies(synthetic, serial, eventually):
    settings = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **settings) as cluster,
        Client(cluster) as client,
    ):
        with get_task_stream(client) as stream:
            assert_frame_equal(fjvote.study(synthetic, **GRID, executor=client).drop(columns="seconds"), serial)
        assert sum(task["key"].startswith("loads") for task in stream.data) == 1

        def finished():
            return sum(task.state == "memory" for task in list(cluster.scheduler.tasks.values()))

        def kill_half_way():
            eventually(lambda: finished() >= len(serial) // 2, patience_seconds=600)
            progress.append(finished())
            os.kill(victim, 9)

        assert eventually(lambda: finished() == 0)
        victim, progress = min(client.run(os.getpid).values()), []
        killer = threading.Thread(target=kill_half_way, daemon=True)
        killer.start()
        result = fjvote.study(synthetic, **GRID, executor=client)
        killer.join()
        assert (
            len(serial) // 2 <= progress[0] < len(serial)
            and victim not in client.run(os.getpid, on_error="ignore").values()
        )
        assert_frame_equal(result.drop(columns="seconds"), serial)


def test_a_study_refuses_a_negative_number_of_draws(synthetic):
    with pytest.raises(ValueError, match="draws must be 0 or more"):
        fjvote.study(synthetic, "a", draws=-1)
