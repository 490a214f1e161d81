"""Results. Each has the keys of the command's JSON as attributes, prints as its text, and shows in a notebook."""

from __future__ import annotations

import html as markup
import os
import tempfile
from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import pandas as pd

from . import _plots
from ._frames import index
from ._options import Path
from ._spelling import with_keywords

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Network(NamedTuple):
    """What an answer needs of its election to give the network."""

    #: Writes it as GraphML or GEXF, with the answer's attributes.
    write: Callable[[Path], object]
    users: Callable[[], Sequence[Hashable]]


def _with_intervals(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """The rows, with the interval of the gain and the chance of winning in place of all that `scenarios` holds."""

    def flat(row: dict[str, Any]) -> dict[str, Any]:
        others, told = {key: value for key, value in row.items() if key != "scenarios"}, row["scenarios"]
        if told is None:
            return others
        return {**others, "gain_p5": told["gain"][0], "gain_p95": told["gain"][1], "win_chance": told["win_chance"]}

    return pd.DataFrame([flat(row) for row in rows])


class _Result:
    def __init__(self, fields: dict[str, Any], text: str, html: str) -> None:
        self.__dict__.update(fields)
        notes = [with_keywords(f"note: {note}") for note in fields["notes"]]
        self._fields = fields
        self._text = with_keywords(text) + "".join(f"\n{note}" for note in notes)
        self._html = with_keywords(html) + "".join(f"<p><small>{markup.escape(note)}</small></p>" for note in notes)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return self._html

    def to_dict(self) -> dict[str, Any]:
        """What the command's --json prints, with the seeds as your own ids."""
        return dict(self._fields)


class Answer(_Result):
    """Seeds and their outcome. docs/json.md explains each attribute."""

    request: str
    target: str
    score: str
    horizon: int
    equilibrium_error: float | None
    tie_tolerance: float
    oppose: bool
    persuasion: float | None
    lever: str
    method: str
    seeds: list[Hashable]
    kept: int
    converts: int
    before: dict[str, float]
    after: dict[str, float]
    rounds: list[dict[str, float]] | None
    rounds_before: list[dict[str, float]] | None
    quota: float | None
    reply: dict[str, Any] | None
    gain: float
    gain_ceiling: float | None
    win_floor: float | None
    optimal: bool
    wins: bool
    won_before: bool
    win_share: float
    win_share_before: float
    scenarios: dict[str, Any] | None
    can_win: bool | None
    budget: float | None
    cost: float | None
    costs: list[float] | None
    first_choices: list[str | None]
    audiences: list[int]
    seed_groups: list[str] | None
    added: list[float | None]
    curve: list[dict[str, float]]
    lost_without: list[float] | None
    moves: list[dict[str, Any]] | None
    group_by: str | None
    groups: list[dict[str, Any]]
    districts: list[dict[str, Any]]
    sampling: dict[str, Any] | None
    sandwich: dict[str, Any] | None
    spread: dict[str, Any] | None
    users: int
    notes: list[str]
    seconds: dict[str, float]

    def __init__(self, fields: dict[str, Any], text: str, html: str, network: Network) -> None:
        super().__init__(fields, text, html)
        self._network: Network | None = network

    def __getstate__(self) -> dict[str, Any]:
        """A pickled answer stays small, so it leaves its election behind."""
        return {**self.__dict__, "_network": None}

    def to_frame(self) -> pd.DataFrame:
        """A row for each seed, in the order chosen: who it is, and what it brings."""
        described = {"first_choice": self.first_choices, "audience": self.audiences, "group": self.seed_groups}
        measured = {"added": self.added, "lost_without": self.lost_without, "cost": self.costs}
        columns = {name: pd.Series(values, dtype=float) for name, values in measured.items() if values is not None}
        about = {name: values for name, values in described.items() if values is not None}
        return pd.DataFrame({"seed": index(self.seeds), **columns, **about})

    def plot(self, what: Literal["gain", "standings"] | None = None, ax: Axes | None = None) -> Axes:
        """The gain as seeds are added, or every candidate's score. The default is the gain.

        Without seeds, or with a reply, the default is the scores. Only they show the result after the reply.
        """
        title = f"{'Against' if self.oppose else 'For'} {self.target}, {self.score}"
        if what not in (None, "gain", "standings"):
            raise ValueError(f"cannot plot {what!r}; use 'gain' or 'standings'")
        if what == "standings" or (what is None and (self.reply or not self.seeds)):
            return _plots.bars(self.standings(), "score", title, ax)
        return _plots.gain_curve(self.curve, self.gain_ceiling, "fall" if self.oppose else "gain", title, ax)

    def save_graph(self, path: Path) -> None:
        """Writes the network as NAME.graphml or NAME.gexf, with the attributes of `to_networkx`."""
        if not os.fspath(path).lower().endswith((".graphml", ".gexf")):
            raise ValueError("end the name in .graphml or .gexf")
        self._its_network().write(path)

    def to_networkx(self) -> Any:
        """A DiGraph whose nodes have `seed`, and each opinion at the vote as `before:NAME` and `after:NAME`.

        With a reply, the opinions are those before it, and its recruits have `reply` set to the rival's name.
        """
        import networkx as nx  # NetworkX is optional.

        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "answer.graphml")
            self.save_graph(path)
            graph = nx.read_graphml(path)
        graph = nx.relabel_nodes(graph, dict(zip(graph, self._its_network().users(), strict=True)))
        if self.reply:
            nx.set_node_attributes(graph, dict.fromkeys(self.reply["seeds"], self.reply["candidate"]), "reply")
        return graph

    def _its_network(self) -> Network:
        if self._network is None:
            raise ValueError("a pickled answer has no network; give its seeds to fjvote.score with the election")
        return self._network

    def scenario_results(self) -> pd.DataFrame:
        """A row for each test scenario, if there are any: the target's score, the gain and the lead."""
        values = self.scenarios["values"] if self.scenarios else {}
        return pd.DataFrame(values, columns=["score", "gain", "lead"]).rename_axis("draw")

    def standings(self) -> pd.DataFrame:
        """A row for each candidate."""
        replied = {"after the reply": self.reply["after"]} if self.reply else {}
        return pd.DataFrame({"before": self.before, "after": self.after, **replied}).rename_axis("candidate")

    def group_standings(self) -> pd.DataFrame:
        """A row for each group and candidate, if `group_by` was given."""
        rows = [
            (group["group"], name, score, group["after"][name])
            for group in self.groups
            for name, score in group["before"].items()
        ]
        return pd.DataFrame(rows, columns=["group", "candidate", "before", "after"])

    def district_results(self) -> pd.DataFrame:
        """A row for each district, if `districts` was given."""
        return pd.DataFrame(self.districts)


class Audit(_Result):
    """Who wins, and what it would take to overturn that. docs/json.md explains each attribute."""

    winner: str | None
    score: str
    in_seats: bool
    horizon: int
    equilibrium_error: float | None
    persuasion: float | None
    lever: str
    has_costs: bool
    standings: dict[str, float]
    rounds: list[dict[str, float]] | None
    scenarios: dict[str, Any] | None
    cost: float | None
    floor: float | None
    optimal: bool
    can_overturn: bool | None
    attacks: list[dict[str, Any]]
    protected: list[Hashable]
    unprotected: dict[str, Any] | None
    users: int
    notes: list[str]
    seconds: float

    def to_frame(self) -> pd.DataFrame:
        """A row for each attack, the cheapest first."""
        return _with_intervals(self.attacks)

    def plot(self, ax: Axes | None = None) -> Axes:
        """What each attack that was found takes, beside its proven floor."""
        found = {
            f"{'against' if row['oppose'] else 'for'} {row['candidate']}": row for row in self.attacks if row["seeds"]
        }
        table = pd.DataFrame.from_dict(found, orient="index", columns=["cost", "floor"], dtype=float)
        return _plots.bars(
            table.rename(columns={"cost": "found"}), "cost" if self.has_costs else "people", self.score, ax
        )


class Fit(_Result):
    """Fitted stubbornness, and how well the model predicts. docs/json.md explains each attribute."""

    error: dict[str, float] | None
    beats_no_change: bool | None
    beyond_chance: bool | None
    beats_static: bool | None
    network_helps: bool | None
    predictions: int
    waves: int
    wave_names: list[str]
    horizon: int
    users: int
    users_fitted: int
    candidates: list[dict[str, Any]]
    notes: list[str]
    seconds: dict[str, float]

    def __init__(self, fields: dict[str, Any], text: str, html: str, table: pd.DataFrame) -> None:
        super().__init__(fields, text, html)
        self._table = table

    def to_frame(self) -> pd.DataFrame:
        """Each user's initial opinions and stubbornness, which `fjvote.read` takes as `opinions`.

        It has stubbornness only if the model beats the static prediction, or could not be tested and fits exactly.
        """
        return self._table.copy()


class Comparison(_Result):
    """Methods by budget, all scored alike."""

    target: str
    score: str
    horizon: int
    oppose: bool
    persuasion: float | None
    lever: str
    in_seats: bool
    before: float
    rows: list[dict[str, Any]]
    scenarios: dict[str, Any] | None
    users: int
    notes: list[str]

    def to_frame(self) -> pd.DataFrame:
        """A row for each method and budget."""
        return _with_intervals(self.rows)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Each method's gain by budget, with its interval if there are scenarios."""
        return _plots.gains(self.to_frame(), ["method"], ax)
