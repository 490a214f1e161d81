"""A study's cells on a Dask cluster.

When a worker dies, Dask blames every task that it had, and the data that only it held is gone. So the loss of a cell
does not show that the cell was at fault. Lost cells are run again alone, and only one that is then lost is given up.
"""

import pickle
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from typing import Any

from distributed import KilledWorker, get_worker

from ._cells import Cell, Row, Shared, answer, failed

#: How often a cell must be lost while it runs alone. Once could be a worker that went for reasons of its own.
LOSSES_ALONE = 2

#: How often the election is sent before the cluster counts as out of reach. A worker may be dying as it is sent.
SENDINGS = 3

#: How long a cluster may be without any worker, once it has had one, before the study ends with the rows that it has.
PATIENCE_SECONDS = 300.0

#: How often the workers are counted during a wait.
POLL_SECONDS = 1.0

DESERTED = "every worker died before this cell was done, and none came back; start workers with a nanny"
DIED = "its worker died each time that it ran, perhaps for lack of memory; the worker's log may say why"


def run(client: Any, shared: Shared, cells: list[Cell]) -> list[Row]:
    """A row for each cell."""
    study = _Study(client, shared, cells)
    with closing(study), suppress(_Deserted):
        while waiting := study.waiting():
            lost = study.together(waiting)
            # Cells start in order, so the one at fault is among the first of those lost.
            for position in lost[: max(1, sum(client.nthreads().values()))]:
                study.alone(position)
    return [study.rows.get(position) or failed(cell, DESERTED) for position, cell in enumerate(cells)]


class _Deserted(Exception):
    """The cluster has lost its workers for good."""


class _Study:
    def __init__(self, client: Any, shared: Shared, cells: list[Cell]) -> None:
        self.rows: dict[int, Row] = {}
        self._client = client
        self._shared = shared
        self._cells = cells
        # The future of `shared` on the cluster.
        self._sent: Any = None
        # Every future that may still keep something on the cluster.
        self._held: list[Any] = []
        # Waits for results, so that a wait can be watched without being cut short.
        self._fetcher = ThreadPoolExecutor(max_workers=1)
        # When the cluster was last known to have a worker. The first may take any time to come, as from a job queue.
        self._worker_seen: float | None = None

    def close(self) -> None:
        """Drops the cells that have not run, and frees the cluster's memory."""
        self._release()
        self._fetcher.shutdown(wait=False)

    def waiting(self) -> list[int]:
        """The positions of the cells that have no row."""
        return [position for position in range(len(self._cells)) if position not in self.rows]

    def together(self, positions: list[int]) -> list[int]:
        """Runs these cells, and returns those that were lost."""
        sent = self._send()
        cells = [self._cells[position] for position in positions]
        futures = [self._submit(_answer, sent, cell, len(cells)) for cell in cells]
        lost = []
        for position, future in zip(positions, futures, strict=True):
            try:
                self.rows[position] = self._result(future)
            except (KilledWorker, CancelledError):
                lost.append(position)
        if lost:
            # The election may have gone with the workers, so it is sent anew.
            self._release()
        return lost

    def alone(self, position: int) -> None:
        """Gives this cell a row, with its answer or with the reason."""
        for _ in range(LOSSES_ALONE):
            if not self.together([position]):
                return
        self.rows[position] = failed(self._cells[position], DIED)

    def _send(self) -> Any:
        """Scatters what the cells share, so that it is in no task's graph. Workers then get it from each other."""
        for attempts_left in reversed(range(SENDINGS)):
            if self._sent is not None:
                break
            # Scattering does not wait for a worker, nor make an adaptive cluster start one. A task does both.
            self._result(self._submit(_nothing))
            try:
                packed = self._client.scatter(pickle.dumps(self._shared), hash=False)
            except OSError:
                if not attempts_left:
                    raise
            else:
                self._sent = self._submit(pickle.loads, packed)
                packed.release()
        return self._sent

    def _submit(self, task: Callable[..., Any], *arguments: Any) -> Any:
        future = self._client.submit(task, *arguments, pure=False)
        self._held.append(future)
        return future

    def _release(self) -> None:
        """Dropping a future is not enough: a traceback may refer to it until Python next collects cycles."""
        self._sent = None
        while self._held:
            self._held.pop().release()

    def _result(self, future: Any) -> Any:
        """Waits for a task, but not for ever on a cluster whose workers are not restarted."""
        fetch = self._fetcher.submit(future.result)
        while not wait([fetch], timeout=POLL_SECONDS).done:
            if self._client.nthreads():
                self._worker_seen = time.monotonic()
            elif self._worker_seen is not None and time.monotonic() - self._worker_seen > PATIENCE_SECONDS:
                raise _Deserted
        self._worker_seen = time.monotonic()
        return fetch.result()


def _nothing() -> None:
    pass


def _answer(shared: Shared, cell: Cell, cells: int) -> Row:
    """The worker's threads are shared among as many of the `cells` as it could run at once."""
    return answer(shared, cell, threads=max(1, get_worker().state.nthreads // cells))
