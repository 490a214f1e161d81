"""An election, and the translation between the caller's ids and the engine's users."""

import json
import os
import sys
import tempfile
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._options import Amounts, ByPosition, Path, Users


class Election:
    """A network with opinions, as made by `fjvote.read`. It never changes, and can be pickled."""

    def __init__(
        self,
        data: _core.Data,
        ids: Sequence[Hashable] | None = None,
        notes: Sequence[str] = (),
        inputs: Sequence[Path] = (),
    ) -> None:
        self._data = data
        # None where the ids are the text that a file had.
        self._ids = ids
        self._notes = list(notes)
        self._inputs = list(inputs)

    def __len__(self) -> int:
        return len(self._data)

    def __repr__(self) -> str:
        return f"<fjvote.Election: {len(self):,} users, candidates {self.candidates}>"

    def __str__(self) -> str:
        return self._data.inspect()[1] + "".join(f"note: {note}\n" for note in self._notes)

    def __sizeof__(self) -> int:
        """With the engine's arrays and the caller's ids. Dask goes by this to place work and to spill data."""
        return object.__sizeof__(self) + self._data.bytes_held() + self._bytes_of_ids

    def __reduce__(self) -> tuple[Any, ...]:
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "election.fjv")
            self.save(path)
            with open(path, "rb") as file:
                return _restore, (file.read(), self._ids, self.notes)

    @property
    def users(self) -> Sequence[Hashable]:
        """The ids, as they went in. Those from a file are text."""
        return self._data.ids() if self._ids is None else self._ids

    @property
    def candidates(self) -> list[str]:
        """The candidates' names."""
        return self._data.candidates()

    @property
    def notes(self) -> list[str]:
        """Every assumption made and every row dropped in reading."""
        return self._data.notes() + self._notes

    def inspect(self) -> dict[str, Any]:
        """What was read, and how: the result of `fjvote inspect --json`."""
        return {**json.loads(self._data.inspect()[0]), "notes": self.notes}

    def save(self, path: Path, to: str | None = None) -> None:
        """Does what `fjvote convert` does. `to` is fjv, csv or folder, and by default goes by the path's ending."""
        if not to and os.fspath(path).lower().endswith(".folder"):
            to = "folder"
        _core.convert(self._data, path, {"to": to or None, "inputs": self._inputs, "threads": 1})

    @cached_property
    def _bytes_of_ids(self) -> int:
        if self._ids is None or isinstance(self._ids, range):
            return 0
        return sys.getsizeof(self._ids) + sum(map(sys.getsizeof, self._ids))

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {user: position for position, user in enumerate(self.users)}

    def _find(self, ids: Iterable[Hashable]) -> list[int]:
        wanted = list(ids)
        if self._ids is None:
            found = self._data.find([str(user) for user in wanted])
        elif isinstance(self._ids, range):
            count = len(self._ids)
            found = [int(user) if isinstance(user, int | np.integer) and 0 <= user < count else None for user in wanted]
        else:
            found = [self._positions.get(user) for user in wanted]
        if None in found:
            raise ValueError(f"there is no user {wanted[found.index(None)]!r}. Use the ids that the network has")
        return [position for position in found if position is not None]

    def _listed(self, users: Users) -> Path | list[int]:
        """A file as it is, or the positions of these ids."""
        return users if isinstance(users, str | os.PathLike) else self._find(users)

    def _amounts(self, amounts: Amounts, what: str) -> Path | NDArray[np.float64]:
        """A file as it is, or a value for each user, which is NaN for those left out."""
        if isinstance(amounts, str | os.PathLike):
            return amounts
        if isinstance(amounts, ByPosition):
            return amounts.values
        values = np.full(len(self), np.nan)
        if isinstance(amounts, pd.Series) and amounts.index.has_duplicates:
            raise ValueError(f"a user has more than one {what}; keep one")
        if hasattr(amounts, "items"):
            given = dict(amounts.items())
            values[self._find(given)] = list(given.values())
        elif isinstance(self._ids, range) and np.asarray(amounts).shape == values.shape:
            values[:] = amounts
        else:
            raise TypeError(
                f"give each {what} by id, as a dict or a Series; a plain list says nothing of whose each is"
            )
        return values

    def _constituencies(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords `districts` and `seats`, where they are given, as the engine takes them."""
        keywords = {name: options[name] for name in ("districts", "seats") if options.get(name) is not None}
        if "districts" in keywords:
            districts = keywords["districts"]
            keywords["districts"] = self._districts(districts) if hasattr(districts, "items") else str(districts)
        if hasattr(keywords.get("seats"), "items"):
            keywords["seats"] = [(_label(name), seats) for name, seats in keywords["seats"].items()]
        return keywords

    def _districts(self, districts: Any) -> list[str]:
        """Each user's district, from a mapping or a Series by id."""
        if isinstance(districts, pd.Series) and districts.index.has_duplicates:
            raise ValueError("a user has more than one district; keep one")
        given = dict(districts.items())
        names = [""] * len(self)
        for user, name in zip(self._find(given), given.values(), strict=True):
            names[user] = "" if pd.isna(name) else _label(name)
        if "" in names:
            raise ValueError(f"the user {self.users[names.index('')]!r} has no district; give every user one")
        return names

    def _named(self, users: Sequence[int], text: Sequence[str]) -> list[Hashable]:
        """The caller's ids for these users, whose ids the engine gave as `text`."""
        return list(text) if self._ids is None else [self._ids[user] for user in users]


def _label(name: Hashable) -> str:
    """A district's name. A column of numbers with a gap in it has become floats."""
    return str(int(name)) if isinstance(name, float) and name.is_integer() else str(name)


def _restore(snapshot: bytes, ids: Sequence[Hashable] | None, notes: list[str]) -> Election:
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "election.fjv")
        with open(path, "wb") as file:
            file.write(snapshot)
        return Election(_core.read(path, {"threads": 1}), ids, notes)
