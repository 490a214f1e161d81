"""An election, and the translation between the caller's ids and the engine's users."""

from __future__ import annotations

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
from ._frames import Frame, Spell, as_list, is_frame
from ._ids import spelling
from ._options import AMOUNTS, Amounts, ByPosition, Path, Users
from ._spelling import with_keywords


class Election:
    """A network with opinions, as made by `fjvote.read`. It never changes, and can be pickled."""

    def __init__(
        self,
        data: _core.Data,
        ids: Sequence[Hashable] | None = None,
        notes: Sequence[str] = (),
        inputs: Sequence[Path] = (),
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self._data = data
        # None where the ids are the text that a file had.
        self._ids = ids
        self._notes = list(notes)
        # The files that no output may replace.
        self._inputs = list(inputs)
        # The keywords of `read` that still matter, and that a snapshot does not hold.
        self._options = dict(options or {})

    def __len__(self) -> int:
        return len(self._data)

    def __repr__(self) -> str:
        return f"<fjvote.Election: {len(self):,} users, candidates {self.candidates}>"

    def __str__(self) -> str:
        return with_keywords(self._data.inspect()[1] + "".join(f"note: {note}\n" for note in self._notes))

    def __sizeof__(self) -> int:
        """With the engine's arrays and the caller's ids. Dask goes by this to place work and to spill data."""
        return object.__sizeof__(self) + self._data.bytes_held() + self._bytes_of_ids

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._snapshot(), self._ids, self.notes, self._inputs, self._options)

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
        """Does what `fjvote convert` does. `to` is fjv, csv, graphml, gexf or folder, or else goes by the ending."""
        if not to and os.fspath(path).lower().endswith(".folder"):
            to = "folder"
        _core.convert(self._data, path, {"to": to or None, "inputs": self._inputs, "threads": 1})

    def copy(self, opinions: Any = None, stubbornness: Any = None, **options: Any) -> Election:
        """The same network with other opinions or stubbornness, in any form that `fjvote.read` takes.

        What is not given stays as it is. An array has its rows in the order of `users`.
        """
        from ._reading import read  # That module needs this one.

        return read(self, opinions, stubbornness=stubbornness, **options)

    def _snapshot(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "election.fjv")
            self.save(path)
            with open(path, "rb") as file:
                return file.read()

    @cached_property
    def _bytes_of_ids(self) -> int:
        if self._ids is None or isinstance(self._ids, range):
            return 0
        return sys.getsizeof(self._ids) + sum(map(sys.getsizeof, self._ids))

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {user: position for position, user in enumerate(self.users)}

    @cached_property
    def _spell(self) -> Spell:
        return spelling(self._ids)

    def _find(self, ids: Iterable[Hashable]) -> list[int]:
        """By the caller's own objects, or else by their text as in a file."""
        wanted = list(ids)
        has_objects = self._ids is not None and not isinstance(self._ids, range)
        own = [self._positions.get(user) if has_objects else None for user in wanted]
        by_text = self._data.find([str(user) for user in wanted]) if None in own else own
        found = [by_text[item] if position is None else position for item, position in enumerate(own)]
        if None in found:
            raise ValueError(f"there is no user {wanted[found.index(None)]!r}. Use the ids that the network has")
        return [position for position in found if position is not None]

    def _listed(self, users: Users, name: str) -> _core._Location | list[int]:
        """A file or a frame for the engine to read, or the positions of these ids."""
        if isinstance(users, str | os.PathLike):
            return users
        if is_frame(users):
            return Frame.of(name, users).encoded(self._spell)
        if isinstance(users, Mapping) and all(isinstance(value, bool | np.bool_) for value in users.values()):
            return self._find(user for user, is_meant in users.items() if is_meant)
        listed = as_list(users)
        is_mask = any(isinstance(user, bool | np.bool_) for user in listed)
        if not isinstance(users, pd.Series):
            if is_mask:
                raise TypeError(f"{name} has True and False, which say nothing of whose each is; give the ids")
            return self._find(listed)
        if is_mask:
            return self._find(_keyed(users, name).index[users.fillna(False).to_numpy(dtype=bool)])
        # The users are either its values or its index, as in the table that it would be saved as.
        return Frame.of(name, users.to_frame()).encoded(self._spell)

    def _amounts(self, amounts: Amounts, name: str) -> _core._Location | NDArray[np.float64]:
        """A file or a frame for the engine to read, or a value for each user."""
        if isinstance(amounts, str | os.PathLike):
            return amounts
        if isinstance(amounts, ByPosition):
            return amounts.values
        if is_frame(amounts):
            return Frame.of(name, amounts).encoded(self._spell)
        if isinstance(amounts, Mapping | pd.Series):
            return Frame.by_id(name, AMOUNTS[name], _keyed(amounts, name)).encoded(self._spell)
        if isinstance(self._ids, range) and np.shape(amounts) == (len(self),):
            return np.array(amounts, dtype=np.float64)
        raise TypeError(
            f"give {name} by id, as a dict, a Series or a frame; a plain list says nothing of whose each is"
        )

    def _constituencies(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords `districts` and `seats`, where they are given, as the engine takes them."""
        keywords = {name: options[name] for name in ("districts", "seats") if options.get(name) is not None}
        if "districts" in keywords:
            districts = keywords["districts"]
            keywords["districts"] = self._districts(districts) if hasattr(districts, "items") else str(districts)
        seats = keywords.get("seats")
        if is_frame(seats):
            keywords["seats"] = Frame.of("seats", seats).encoded()
        elif isinstance(seats, Mapping | pd.Series):
            keywords["seats"] = Frame.by_id("seats", "seats", _keyed(seats, "seats")).encoded()
        return keywords

    def _districts(self, districts: Any) -> list[str]:
        """Each user's district, from a mapping or a Series by id."""
        if isinstance(districts, pd.Series) and districts.index.has_duplicates:
            raise ValueError("a user has more than one district; keep one")
        given = dict(_keyed(districts, "districts").items())
        names = [""] * len(self)
        for user, name in zip(self._find(given), given.values(), strict=True):
            names[user] = "" if pd.isna(name) else str(name)
        if "" in names:
            raise ValueError(f"the user {self.users[names.index('')]!r} has no district; give every user one")
        return names

    def _named(self, users: Sequence[int], text: Sequence[str]) -> list[Hashable]:
        """The caller's ids for these users, whose ids the engine gave as `text`."""
        return list(text) if self._ids is None else [self._ids[user] for user in users]


def _keyed(values: Any, name: str) -> Any:
    """Refuses a column that was taken from a frame with that frame's row numbers, since those would pass for ids."""
    if isinstance(values, pd.Series) and values.name is not None and values.index.name is None:
        rows = values.index
        if pd.api.types.is_integer_dtype(rows) and rows.sort_values().equals(pd.RangeIndex(len(rows))):
            raise ValueError(
                f"the index of {name} could be ids or row numbers; use set_index on the frame that it is from, "
                "or if these are the ids say so with rename_axis('id')"
            )
    return values


def _restore(
    snapshot: bytes,
    ids: Sequence[Hashable] | None,
    notes: list[str],
    inputs: Sequence[Path] = (),
    options: Mapping[str, Any] | None = None,
) -> Election:
    data = _core.read(("the pickled election", snapshot), {**(options or {}), "threads": 1})
    return Election(data, ids, notes, inputs, options)
