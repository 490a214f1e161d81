"""The caller's ids, which may be any hashable objects, and the text by which the engine knows them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from ._frames import Spell


def spelling(ids: Sequence[Hashable] | None) -> Spell:
    """An id goes as it prints, unless another prints alike, as 1 and "1" do. A number then keeps its text."""
    if ids is None or isinstance(ids, range):
        return str
    uses = Counter(map(str, ids))
    if len(uses) == len(ids):
        return str
    shared = (user for user in ids if uses[str(user)] > 1 and not isinstance(user, int | float | np.number))
    own = {user: f"{user!r} #{number}" for number, user in enumerate(shared)}
    return lambda value: own.get(value, str(value)) if isinstance(value, Hashable) else str(value)


def originals(texts: Iterable[str], values: Iterable[Hashable], spell: Spell = str) -> list[Hashable]:
    """For each of the engine's ids, the first of the `values` that it came from, or else the text itself."""
    known: dict[str, Hashable] = {}
    for value in values:
        known.setdefault(spell(value).strip(), value)
        if isinstance(value, float) and value.is_integer():
            known.setdefault(str(int(value)), value)
    return [known.get(text, text) for text in texts]
