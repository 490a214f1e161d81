"""Results. Each has the keys of the command's JSON as attributes, prints as its text, and shows in a notebook."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from ._frames import index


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
        self._fields, self._text, self._html = fields, text, html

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

    def to_frame(self) -> pd.DataFrame:
        """A row for each seed, in the order chosen."""
        measured = {"added": self.added, "lost_without": self.lost_without, "cost": self.costs}
        columns = {name: pd.Series(values, dtype=float) for name, values in measured.items() if values is not None}
        return pd.DataFrame({"seed": index(self.seeds), **columns})

    def scenario_results(self) -> pd.DataFrame:
        """A row for each test scenario, if there are any: the target's score, the gain and the lead."""
        values = self.scenarios["values"] if self.scenarios else {}
        return pd.DataFrame(values, columns=["score", "gain", "lead"]).rename_axis("draw")

    def standings(self) -> pd.DataFrame:
        """A row for each candidate."""
        return pd.DataFrame({"before": self.before, "after": self.after}).rename_axis("candidate")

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
