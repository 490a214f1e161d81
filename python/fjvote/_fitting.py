"""`fjvote.fit`: stubbornness from opinions that were measured over time."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from . import _core
from ._election import Election
from ._frames import Frame, index, is_frame
from ._options import FitOptions, Path, ReadOptions, check
from ._reading import as_text, read, tidied
from ._results import Fit

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: The keywords that are about the waves alone, and those that are about both files.
OF_WAVES: frozenset[str] = frozenset(
    {"opinion_range", "opinion_scale", "candidates", "missing_opinion", "id_column", "opinions_sheet"}
    | {"date_order", "report"}
)
OF_BOTH: frozenset[str] = frozenset({"decimal", "encoding", "missing_codes", "within", "threads"})


def fit(network: Election | Any, waves: Any, output: Path | None = None, **options: Unpack[FitOptions]) -> Fit:
    """Fits each user's stubbornness, and tests the model by predicting the last wave from the others.

    network: an election, whose own opinions are not used, or any source that `fjvote.read` takes.
    waves: a data frame or a file, long (user, wave, opinion and perhaps candidate) or with a column for each wave.
    output: where to write the table that `to_frame()` gives, as CSV.
    """
    check(options, FitOptions)
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    of_network = {name: value for name, value in given.items() if name not in OF_WAVES}
    if not isinstance(network, Election):
        network = read(network, **cast(ReadOptions, of_network))
    elif unused := sorted(of_network.keys() - OF_BOTH):
        raise TypeError(f"{unused[0]} is for reading a network, and this election has been read")
    keywords = as_text(tidied({name: value for name, value in given.items() if name in OF_WAVES | OF_BOTH}))
    keywords.update(output=output, inputs=network._inputs, call="fjvote.fit(network, waves)")
    if not (is_frame(waves) or isinstance(waves, str | os.PathLike)):
        raise TypeError("waves must be a data frame or a path")
    table = Frame.of("the waves", waves).encoded(network._spell) if is_frame(waves) else waves
    outcome = _core.fit(network._data, table, {"within": network._options.get("within"), **keywords})
    ids = [*network.users, *outcome["added"]] if outcome["added"] else network.users
    fitted = pd.DataFrame(dict(outcome["columns"]), index=index(ids).rename("user"))
    shown = outcome["shown"]
    return Fit(json.loads(shown.json), shown.text, shown.html, fitted)
