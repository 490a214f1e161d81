"""Data frames are read as their files are."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy import sparse

import fjvote

USERS = 9
IDS = [[f"u{user}x" for user in range(USERS)], list(range(USERS)), list(range(1, USERS + 1)), list(range(500, 590, 10))]


def random_network(rng, ids):
    """A table in one of its shapes, its keywords, and the weight of each edge."""
    pairs = {(ids[user], ids[(user + 1) % USERS]) for user in range(USERS)}
    pairs |= {(ids[u], ids[v]) for u, v in rng.integers(0, USERS, (15, 2)) if u != v}
    weights = {pair: int(rng.integers(1, 9)) / 4 for pair in sorted(pairs)}
    ones = dict.fromkeys(weights, 1)
    edges = pd.DataFrame([(*pair, weight) for pair, weight in weights.items()])
    named = {user: [target for source, target in weights if source == user] for user in ids}
    match rng.integers(6):
        case 0:
            ends = [["source", "target"], ["sender", "recipient"], ["followee", "follower"]][rng.integers(3)]
            table = edges.set_axis([*ends, str(rng.choice(["weight", "count"]))], axis=1).assign(year=2020)
            return table[rng.permutation(list(table))] if "weight" in table else table, {}, weights
        case 1:
            table = edges.set_axis(["Source", "Target", "Weight"], axis=1).assign(Type="Undirected")
            both = {(v, u): weight + weights.get((v, u), 0) for (u, v), weight in weights.items()}
            return table, {}, both | {(v, u): weight for (u, v), weight in both.items()}
        case 2:
            slots = pd.DataFrame([{f"friend{slot}": to for slot, to in enumerate(row, 1)} for row in named.values()])
            return slots.assign(id=ids, age=rng.integers(20, 80, USERS)), {}, ones
        case 3:
            lists = ["|".join(map(str, others)) for others in named.values()]
            return pd.DataFrame({"name": ids, "advisors": lists}), {"split": "|"}, ones
        case 4:
            matrix = {str(target): [weights.get((source, target), 0) for source in ids] for target in ids}
            return pd.DataFrame({"user": ids, **matrix}), {}, weights
    keywords = {"source_column": "a", "target_column": "b", "weight_column": "minutes"}
    return edges.set_axis(["a", "b", "minutes"], axis=1), keywords, weights


def random_opinions(rng, ids):
    """A wide or a long table in any order, and the wide one by id."""
    wide = pd.DataFrame({name: rng.integers(1, 8, USERS) / 8 for name in ("Yes", "No", "stubbornness")}, index=ids)
    table = wide.reset_index(names=str(rng.choice(["id", "respondent"]))).assign(turnout=0.9)
    table = table.melt(table.columns[0]) if rng.random() < 0.3 else table[rng.permutation(list(table))]
    return table.sample(frac=1, random_state=rng), wide


def saved(table, path):
    table.to_csv(path, index=False) if path.suffix == ".csv" else table.to_parquet(path)
    return path


@pytest.mark.parametrize("seed", range(60))
def test_a_table_gives_one_election_as_csv_parquet_pandas_polars_and_pyarrow(seed, tmp_path):
    rng = np.random.default_rng(seed)
    ids = IDS[seed % len(IDS)]
    network, keywords, weights = random_network(rng, ids)
    opinions, wide = random_opinions(rng, ids)
    hears = np.array([[weights.get((source, target), 0) for source in ids] for target in ids])
    firmness, initial = wide[["stubbornness"]].to_numpy(), wide[["Yes", "No"]].to_numpy()
    expected = firmness * initial + (1 - firmness) * (hears @ initial) / hears.sum(axis=1, keepdims=True)
    forms = {
        "csv": lambda table, name: saved(table, tmp_path / f"{name}.csv"),
        "parquet": lambda table, name: saved(table, tmp_path / f"{name}.parquet"),
        "pandas": lambda table, _: table,
        "polars": lambda table, _: pl.from_pandas(table),
        "pyarrow": lambda table, _: pa.Table.from_pandas(table),
    }
    for name, form in forms.items():
        election = fjvote.read(form(network, "network"), form(opinions, "opinions"), **keywords)
        own_ids = [str(user) for user in ids] if name in ("csv", "parquet") else ids
        assert (sorted(election.candidates), sorted(election.users)) == (["No", "Yes"], sorted(own_ids)), name
        assert {type(user) for user in election.users} == {type(own_ids[0])}, name
        found = fjvote.simulate(election, horizon=1).loc[own_ids, ["Yes", "No"]]
        assert found.to_numpy() == pytest.approx(expected), name


def test_a_series_goes_by_its_keys_even_if_they_count_from_0():
    matrix, order = sparse.eye(3), [2, 0, 1]
    keyed = pd.Series({0: 0.1, 1: 0.2, 2: 0.3}, name="Yes")
    for source, ids in (matrix, order), (nx.path_graph(order), None):
        for opinions in keyed, {"Yes": keyed}, keyed.to_frame().rename_axis("id"):
            election = fjvote.read(source, opinions, ids=ids, stubbornness=keyed)
            assert fjvote.simulate(election, horizon=0)["Yes"].to_dict() == keyed.to_dict()
        with pytest.raises(ValueError, match="ids or row numbers"):
            fjvote.read(source, keyed.to_frame(), ids=ids)
    for by_position in keyed, keyed.to_frame(), pl.DataFrame({"Yes": keyed.to_numpy()}):
        election = fjvote.read(matrix, by_position, ids=["c", "a", "b"], stubbornness=1)
        assert fjvote.simulate(election)["Yes"].to_dict() == {"c": 0.1, "a": 0.2, "b": 0.3}


@pytest.fixture
def club():
    return fjvote.read(nx.karate_club_graph(), label="club", stubbornness=0.5)


def test_a_series_or_a_frame_of_users_never_names_the_wrong_ones(club):
    degrees = pd.Series(dict(nx.karate_club_graph().degree))
    people = pd.DataFrame({"id": range(33, -1, -1), "cost": range(1, 35)})
    for seeds in degrees > 15, degrees.nlargest(2).rename_axis("id"), people["id"].iloc[[0, 33]], pl.Series([0, 33]):
        assert sorted(fjvote.score(club, "Officer", seeds).seeds) == [0, 33]
    assert fjvote.score(club, "Officer", pl.from_pandas(people.head(2))).seeds == [33, 32]
    with pytest.raises(ValueError, match="could be the users"):
        fjvote.score(club, "Officer", degrees.nlargest(3))
    with pytest.raises(TypeError, match="True and False"):
        fjvote.select(club, "Officer", 1, exclude=(degrees > 15).to_numpy())
    for keywords in {"costs": people["cost"]}, {"exclude": people["cost"] > 3}, {"districts": people["cost"]}:
        with pytest.raises(ValueError, match="ids or row numbers"):
            fjvote.win(club, "Officer", **keywords)
    for costs in people, people.set_index("id")["cost"], pl.from_pandas(people):
        assert fjvote.score(club, "Officer", [33, 0], costs=costs).costs == [1, 34]


def test_amounts_cover_those_who_need_one(club):
    with pytest.raises(ValueError, match='no cost for 32 users: "2", "3"'):
        fjvote.select(club, "Officer", budget=2, costs={0: 2, 1: 3})
    for keywords in {"costs": {0: 2, 1: 3}, "only": [0, 1]}, {"costs": {0: 2, "*": 3}}:
        assert fjvote.select(club, "Officer", budget=2, **keywords).seeds == [0]


def test_an_election_keeps_its_districts_groups_and_inputs_when_pickled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "e.csv").write_text("source,target\nann,bo\n")
    people = pd.DataFrame({"id": ["ann", "bo", "cy"], "Yes": 0.6, "No": 0.4, "ward": ["N", "n", "S"]})
    election = fjvote.read("e.csv", people, stubbornness=1, districts="ward", group_by="ward")
    monkeypatch.chdir(tmp_path.parent)
    for copy in election, pickle.loads(pickle.dumps(election)):
        answer = fjvote.score(copy, "Yes", seats={"n": 4, "S": 1})
        assert (answer.after["Yes"], answer.group_by) == (5, "ward")
        with pytest.raises(ValueError, match="would replace the input"):
            fjvote.score(copy, "Yes", seeds_out=tmp_path / "e.csv")


def test_a_damaged_parquet_page_is_found_and_an_odd_column_does_no_harm(tmp_path):
    path = tmp_path / "edges.parquet"
    odd = {"since": pa.array([2**31 - 1, 0], pa.date32()), "where": [{"x": 1, "y": 2}] * 2, "tags": [["a"], []]}
    table = pa.table({"source": [1, 2], "target": [2, 3], "weight": [1.5, 2.5], **odd})
    pq.write_table(table, path, compression="none", write_page_checksum=True)
    assert fjvote.read(path).inspect()["edges"] == 2
    damaged = bytearray(path.read_bytes())
    damaged[damaged.index(np.float64(1.5).tobytes()) + 7] ^= 0x7E
    path.write_bytes(damaged)
    with pytest.raises(ValueError, match="CRC"):
        fjvote.read(path)


@pytest.mark.parametrize("library", [pd, pl])
def test_a_column_of_lists_is_split(library):
    lists = library.DataFrame({"source": [1, 2, 3], "target": [[2, 3], [3], [1]]})
    with pytest.raises(ValueError, match="--split ','"):
        fjvote.read(lists)
    election = fjvote.read(lists, split=",")
    assert (election.users, election.inspect()["edges"]) == ([1, 2, 3], 4)


def test_categories_of_polars_are_their_values():
    edges = pl.DataFrame({"source": ["a", "b"], "target": ["b", "c"]}).cast(pl.Categorical)
    people = pl.DataFrame({"id": ["c", "b", "a"], "side": pl.Series(["x", "y", "x"], dtype=pl.Enum(["x", "y"]))})
    election = fjvote.read(edges, people, label="side", format="edgelist")
    assert (election.users, election.candidates) == (["a", "b", "c"], ["x", "y"])


def test_a_mask_never_names_everybody():
    election = fjvote.read(pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"]}), {"a": "x", "b": "y", "c": "x"})
    assert fjvote.score(election, "x", {"a": False, "b": True}).seeds == ["b"]
    for mask in pd.Series({"a": 0, "b": 1, "c": 0}), pd.DataFrame({"id": ["a", "b"], "seed": [False, True]}):
        with pytest.raises(ValueError, match="which of the users are meant"):
            fjvote.score(election, "x", mask)


def test_stubbornness_from_a_column_of_the_opinions_does_not_go_by_row_number():
    edges = pd.DataFrame({"source": [0, 1], "target": [1, 2]})
    people = pd.DataFrame({"id": [2, 1, 0], "Yes": [0.1, 0.2, 0.3], "firmness": [0.4, 0.5, 0.6]})
    with pytest.raises(ValueError, match="row numbers"):
        fjvote.read(edges, people, candidates=["Yes"], stubbornness=people["firmness"])
