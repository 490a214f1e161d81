"""Opinions and stubbornness from dicts, Series and arrays, as frames with the ids in a column."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._frames import Frame, as_list, index, is_frame

BY_POSITION = "an array says nothing of whose opinion each is; say so with ids=[...], or use a DataFrame or dict by id"
IDS_OR_ROWS = (
    "the frame's index 0, 1, ... could be ids or row numbers, since the network has its users in another order; "
    "say that they are ids with rename_axis('id'), or give an array with ids=[...]"
)

#: The users in the order of an array's rows, if that is known.
Order = Sequence[Hashable] | None


def opinions_frame(
    opinions: Any, order: Order, count_users: Callable[[set[Any]], int], keywords: dict[str, Any]
) -> Frame:
    """`count_users` tells how many of some keys are users. May set and take `keywords`."""
    if is_frame(opinions):
        return _with_order(Frame.of("the opinions", opinions), order)
    if not isinstance(opinions, Mapping | pd.Series):
        table = _from_array(opinions, order, keywords.pop("candidates", None))
    elif isinstance(opinions, pd.Series) or all(np.isscalar(value) or value is None for value in opinions.values()):
        series = by_id(opinions, order)
        name = keywords.get("label") or getattr(opinions, "name", None) or "opinion"
        if not pd.api.types.is_numeric_dtype(series.infer_objects()) and "opinion_scale" not in keywords:
            keywords["label"] = name
        table = series.to_frame(name)
    else:
        table = _from_nested(opinions, count_users, order)
    return Frame("the opinions", ["id", *table], [table.index, *(column for _, column in table.items())])


def by_id(values: Any, order: Order) -> pd.Series:
    """A dict and a Series go by their keys, and an array by position."""
    if isinstance(values, Mapping):
        return pd.Series(list(values.values()), index=index(values))
    if isinstance(values, pd.Series):
        are_row_numbers = order is not None and _counts_rows(values.index) and set(order).isdisjoint(values.index)
        if not are_row_numbers:
            return pd.Series(values.to_numpy(), index=index(values.index))
    if order is None:
        raise ValueError(BY_POSITION)
    if np.shape(values) != (len(order),):
        raise ValueError(f"expected a value for each of {len(order)} users, but got shape {np.shape(values)}")
    return pd.Series(as_list(values), index=index(order))


def has_row_numbers(table: object) -> bool:
    """Whether it is a frame with the index that pandas makes up."""
    return isinstance(table, Frame) and table.labels[:1] == [None] and _counts_rows(table.columns[0])


def check_is_by_id(column: pd.Series, opinions: Frame) -> None:
    """Refuses a column that was taken from a frame of opinions whose ids are not its index."""
    if column.name in opinions.labels[1:] and has_row_numbers(opinions) and _counts_rows(column.index):
        raise ValueError(
            f"the index of the column {column.name!r} has row numbers; call that column 'stubbornness' in the "
            "opinions, or use set_index on the frame that it is from"
        )


def _counts_rows(rows: object) -> bool:
    return isinstance(rows, pd.Index) and rows.name is None and rows.equals(pd.RangeIndex(len(rows)))


def _with_order(frame: Frame, order: Order) -> Frame:
    """Adds the ids in `order` to a frame that has no column for them, which the engine would find."""
    if order is None or not frame.columns or len(order) != len(frame.columns[0]):
        return frame
    users = set(order)

    def could_be_ids(position: int) -> bool:
        values = frame.values(position)
        is_named = str(frame.labels[position]).lower() in ("id", "user", "node", "name")
        return is_named or (len(values) == len(order) and len(users.intersection(values)) > len(order) // 2)

    is_numbered = has_row_numbers(frame)
    has_index = isinstance(frame.columns[0], pd.Index) and not is_numbered
    if has_index or any(map(could_be_ids, range(is_numbered, len(frame.columns)))):
        return frame
    if is_numbered and could_be_ids(0) and list(order) != list(range(len(order))):
        raise ValueError(IDS_OR_ROWS)
    return Frame(frame.name, ["id", *frame.labels], [index(order), *frame.columns])


def _from_array(opinions: Any, order: Order, names: Sequence[Hashable] | None) -> pd.DataFrame:
    values = np.asarray(opinions, dtype=np.float64)
    values = values[:, None] if values.ndim == 1 else values
    names = names or range(values.shape[-1])
    if values.ndim != 2 or values.shape[1] != len(names):
        raise ValueError(
            f"opinions need a row for each user and a column for each of {len(names)} candidates, "
            f"but have shape {values.shape}"
        )
    return pd.DataFrame({f"opinion:{name}": by_id(column, order) for name, column in zip(names, values.T, strict=True)})


def _from_nested(opinions: Mapping[Any, Any], count_users: Callable[[set[Any]], int], order: Order) -> pd.DataFrame:
    """{candidate: {id: opinion}}, {candidate: array} or {id: {candidate: opinion}}, told apart by where the ids are."""
    if all(isinstance(inner, Mapping) for inner in opinions.values()):
        outer, inner = count_users(set(opinions)), count_users({key for inner in opinions.values() for key in inner})
        if outer > inner:
            return pd.DataFrame(list(opinions.values()), index=index(opinions))
        if outer == inner > 0:
            raise ValueError("both levels of the dict could be the users; pass a DataFrame with a row for each user")
    columns = {name: by_id(values, order) for name, values in opinions.items()}
    rows = index(dict.fromkeys(user for column in columns.values() for user in column.index))
    return pd.DataFrame({name: column.reindex(rows) for name, column in columns.items()}, index=rows)
