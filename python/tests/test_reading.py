import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import fjvote

EDGES = pd.DataFrame({"Source": ["ann", "bo", "cy"], "Target": ["cy", "cy", "dee"], "weight": [1.0, 1.0, 2.0]})
WIDE = pd.DataFrame({"c1": [0.9, 0.6, 0.8, 0.4], "c2": [0.8, 1.0, 0.75, 0.35]}, index=["dee", "cy", "bo", "ann"])
AT_STEP_1 = {"ann": 0.4, "bo": 0.8, "cy": 0.6, "dee": 0.75}


@pytest.mark.parametrize("network", ["table", "graph", "matrix", "file"])
@pytest.mark.parametrize("shape", ["wide", "id column", "long", "by candidate", "by user", "array", "file"])
def test_every_network_goes_with_every_shape_of_opinions(network, shape, tmp_path):
    EDGES.to_csv(tmp_path / "edges.csv", index=False)
    WIDE.to_csv(tmp_path / "opinions.csv")
    graph = nx.from_pandas_edgelist(EDGES, "Source", "Target", "weight", create_using=nx.DiGraph)
    matrix = nx.to_scipy_sparse_array(graph, nodelist=list(WIDE.index))
    source = {"table": EDGES, "graph": graph, "matrix": matrix, "file": tmp_path / "edges.csv"}[network]
    opinions = {
        "wide": WIDE,
        "id column": WIDE.reset_index(names="id"),
        "long": WIDE.reset_index(names="user").melt("user", var_name="candidate", value_name="opinion"),
        "by candidate": WIDE.to_dict(),
        "by user": WIDE.to_dict("index"),
        "array": WIDE.to_numpy(),
        "file": tmp_path / "opinions.csv",
    }[shape]
    ids = WIDE.index if network == "matrix" or shape == "array" else None
    election = fjvote.read(source, opinions, ids=ids, candidates=["c1", "c2"], stubbornness=0.5)
    assert fjvote.simulate(election, horizon=1)["c1"].to_dict() == pytest.approx(AT_STEP_1)
    assert fjvote.select(election, "c1", 1, horizon=1).seeds == ["cy"]


def test_any_hashable_id_comes_back_as_it_went_in():
    ids = [(0, 1), 1, "1", frozenset({2}), 2.5]
    graph = nx.star_graph(ids)
    labels = dict.fromkeys(ids, "red") | {2.5: "blue"}
    nx.set_node_attributes(graph, labels, "side")
    for election in fjvote.read(graph, label="side"), pickle.loads(pickle.dumps(fjvote.read(graph, labels))):
        answer = fjvote.select(election, "blue", 3, exclude=[1, 2.5], costs=None)
        assert answer.seeds[0] == (0, 1) and set(answer.seeds) == {(0, 1), "1", frozenset({2})}
        assert list(fjvote.simulate(election).index) == ids and list(answer.to_frame().seed) == answer.seeds


def test_nothing_is_matched_by_position_silently():
    shuffled = nx.path_graph([2, 0, 1])
    for opinions in np.eye(3), pd.DataFrame(np.eye(3)), {"a": [0, 1, 0]}:
        with pytest.raises(ValueError, match="ids="):
            fjvote.read(shuffled, opinions)
    with pytest.raises(ValueError, match="matches no user"):
        fjvote.read(shuffled, {"a": {"n0": 0.5}})
    with pytest.raises(TypeError, match="by id"):
        fjvote.win(fjvote.read(EDGES, WIDE), "c1", costs=[1, 2, 3, 4])


def test_users_and_stubbornness_by_id():
    opinions, stubbornness = {"a": {"ann": 1, "cy": 0, "eve": 0.5}}, {"cy": 0.2, "dee": 1}
    election = fjvote.read(EDGES, opinions, stubbornness=stubbornness, missing_opinion=0)
    at_step_1 = fjvote.simulate(election, horizon=1)["a"].to_dict()
    assert at_step_1 == pytest.approx({"ann": 1, "cy": 0.4, "bo": 0, "dee": 0, "eve": 0.5})
    assert any('"eve"' in note for note in election.notes) and election.inspect()["users"] == 5


def test_bad_data_raises_ordinary_exceptions():
    with pytest.raises(FileNotFoundError, match="nowhere.csv"):
        fjvote.read("nowhere.csv")
    with pytest.raises(ValueError, match='line 3, column "weight": the weight is missing'):
        fjvote.read(EDGES.assign(weight=[1, None, 1]), WIDE)
    with pytest.raises(ValueError, match='1.8 is not between 0 and 1, for user "dee"'):
        fjvote.read(EDGES, WIDE * 2)
    with pytest.raises(ValueError, match="square"):
        fjvote.read(sparse.eye(2, 3))
    with pytest.raises(TypeError, match="revers"):
        fjvote.read(EDGES, revers=True)


def test_answers_in_words_and_codes():
    edges = pd.DataFrame({"source": ["ann"], "target": ["bo"]})
    words = pd.DataFrame({"id": ["ann", "bo"], "yes": ["High", "low"], "no": ["mid", "unsure"]})
    codes = pd.DataFrame({"id": ["ann", "bo"], "yes": [3, 1], "no": [2, 99]})
    for election in [
        fjvote.read(edges, words, opinion_scale=["low", "mid", "high"], missing_codes="unsure"),
        fjvote.read(edges, codes, opinion_range=(1, 3), missing_codes=99),
        fjvote.read(edges, codes.melt("id"), opinion_range=(1, 3), missing_codes=[99]),
    ]:
        assert [campaign["mean_opinion"] for campaign in election.inspect()["campaigns"]] == [0.5, 0.5]
        assert election.inspect()["unknown_opinions"] == 1


def test_a_frame_with_the_ids_on_both_axes_is_a_matrix():
    matrix = pd.DataFrame([[0, 0, 2], [1, 0, 0], [0, 0, 0]], index=["a", "b", "c"], columns=["a", "b", "c"])
    election = fjvote.read(matrix.iloc[::-1], {"a": 1.0, "b": 0.0, "c": 0.0})
    assert (list(election.users), election.inspect()["edges"]) == (["a", "b", "c"], 2)
