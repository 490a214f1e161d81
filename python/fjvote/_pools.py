"""A study's cells on a `concurrent.futures` executor."""

import os
import pickle
import tempfile
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from functools import partial

from ._cells import Cell, Row, Shared, answer, failed
from ._options import Path

# In a worker: what the cells of its latest study share, by the file that it came from.
_kept: dict[str, Shared] = {}
_loading = threading.Lock()


def run(executor: Executor, shared: Shared, cells: list[Cell], scratch: Path | None) -> list[Row]:
    """A row for each cell. Workers in other processes read what the cells share from a file in `scratch`."""
    threads = _threads_for_a_cell(executor, len(cells))
    if isinstance(executor, ThreadPoolExecutor):
        return _rows(executor, partial(answer, shared, threads=threads), cells)
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        path = os.path.abspath(os.path.join(folder, uuid.uuid4().hex))
        with open(path, "wb") as file:
            pickle.dump(shared, file)
        return _rows(executor, partial(_answer_from_file, path, threads=threads), cells)


def _threads_for_a_cell(executor: Executor, cells: int) -> int:
    """This machine's cores, shared among the cells that run at once. Of other executors' workers nothing is known."""
    workers: int | None = getattr(executor, "_max_workers", None)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, cores // max(1, min(workers, cells))) if workers else 1


def _rows(executor: Executor, work: Callable[[Cell], Row], cells: list[Cell]) -> list[Row]:
    futures: list[Future[Row]] = []
    try:
        futures.extend(_submitted(executor, work, cell) for cell in cells)
        return [_row(future, cell) for future, cell in zip(futures, cells, strict=True)]
    except BaseException:
        for future in futures:
            future.cancel()
        raise


def _submitted(executor: Executor, work: Callable[[Cell], Row], cell: Cell) -> Future[Row]:
    """A pool may break before every cell is handed in. Those that come too late fail as the others do."""
    try:
        return executor.submit(work, cell)
    except BrokenExecutor as error:
        refused: Future[Row] = Future()
        refused.set_exception(error)
        return refused


def _row(future: Future[Row], cell: Cell) -> Row:
    try:
        return future.result()
    except BrokenExecutor:
        return failed(cell, "a worker died before this cell was done, and its pool cannot go on; Dask's can")


def _answer_from_file(path: str, cell: Cell, threads: int) -> Row:
    with _loading:
        if path not in _kept:
            _kept.clear()
            with open(path, "rb") as file:
                _kept[path] = pickle.load(file)
        shared = _kept[path]
    return answer(shared, cell, threads)
