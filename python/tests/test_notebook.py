"""What a researcher does in a notebook: plans of one's own, copies, sweeps, plots and graphs."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import fjvote

matplotlib.use("agg")


@pytest.fixture
def club():
    yield fjvote.read(nx.karate_club_graph(), label="club", stubbornness=0.5)
    pyplot.close("all")


def gain(election, seeds, **options):
    return fjvote.score(election, "Officer", seeds, **options).gain


def last_users(election, k):
    return list(election.users)[-k:]


def test_methods_may_be_lists_and_functions(club):
    methods = ["degree", [0, 1, 2], last_users, {"mine": pd.Index([5, 6])}]
    rows = fjvote.compare(club, "Officer", iter([1, 2]), methods=methods, score="cumulative").to_frame()
    two = rows[rows.k == 2].set_index("method")
    assert dict(two.seeds) == {"degree": [33, 0], "plan 2": [0, 1], "last_users": [32, 33], "mine": [5, 6]}
    assert list(two.gain) == pytest.approx([gain(club, seeds, score="cumulative") for seeds in two.seeds])
    with pytest.raises(TypeError, match="a list of their own"):
        fjvote.compare(club, "Officer", 2, methods=[0, 1])


def test_a_copy_changes_what_is_given_and_keeps_the_rest(club):
    graph = nx.karate_club_graph()
    opinions = {"Officer": np.linspace(0, 1, 34), "Mr. Hi": np.full(34, 0.4)}
    firmness = {user: user / 40 for user in graph}
    for copy, fresh in [
        (club.copy(stubbornness=0.2), fjvote.read(graph, label="club", stubbornness=0.2)),
        (club.copy(stubbornness=firmness), fjvote.read(graph, label="club", stubbornness=firmness)),
        (club.copy(stubbornness=(0.2, 0.4)), fjvote.read(graph, label="club", stubbornness=(0.2, 0.4))),
        (club.copy(opinions), fjvote.read(graph, opinions, stubbornness=0.5)),
    ]:
        pd.testing.assert_frame_equal(fjvote.simulate(copy, "Officer", [0]), fjvote.simulate(fresh, "Officer", [0]))
    assert club.inspect()["campaigns"][0]["mean_stubbornness"] == 0.5


def test_a_study_sweeps_horizon_stubbornness_and_persuasion(club):
    sweeps = {"horizon": [1, 5], "stubbornness": [0.1, 0.7], "persuasion": np.array([0.5, 1])}
    with ThreadPoolExecutor(2) as pool:
        rows = fjvote.study(club, "Officer", "cumulative", 2, ["auto", {"mine": [0, 1]}], executor=pool, **sweeps)
    assert len(rows) == 16 and set(rows.error) == {""} and rows.gain.nunique() > 7
    with pytest.raises(TypeError, match="takes one lever"):
        fjvote.study(club, lever=["pin", "opinion"])
    for row in rows.itertuples():
        options = {"horizon": row.horizon, "persuasion": row.persuasion, "score": "cumulative"}
        assert row.gain == pytest.approx(gain(club.copy(stubbornness=row.stubbornness), row.seeds, **options))


def test_plots_show_the_figures_of_their_results(club):
    answer = fjvote.select(club, "Officer", 3)
    assert list(answer.plot().lines[0].get_ydata()) == [point["gain"] for point in answer.curve]
    assert [bar.get_height() for bar in answer.plot("standings").patches][2:] == list(answer.after.values())

    audit = fjvote.audit(club.copy(stubbornness=0.3))
    assert [bar.get_height() for bar in audit.plot().patches][:2] == [attack["cost"] for attack in audit.attacks]

    for election in club, club.copy(stubbornness=(0.3, 0.7)):
        comparison = fjvote.compare(election, "Officer", [1, 3], methods=["auto", {"_$a": [3, 4, 5]}], draws=10)
        axes = comparison.plot()
        assert list(axes.lines[0].get_ydata()) == [row["gain"] for row in comparison.rows[::2]]
        assert len(axes.get_legend().get_texts()) == 2
        one = fjvote.compare(election, "Officer", 2, methods=["auto", "degree"], draws=10)
        assert [bar.get_height() for bar in one.plot().patches] == [row["gain"] for row in one.rows]

    rows = fjvote.study(club, scores="cumulative", budgets=2, horizon=[1, 2, 4])
    _, given = pyplot.subplots()
    assert rows[rows.target == "Officer"].plot(ax=given) is given and given.get_xlabel() == "horizon"
    assert list(given.lines[0].get_ydata()) == list(rows[rows.target == "Officer"].gain)
    assert rows.plot(x="horizon", y="after").get_xlabel() == "horizon"


def test_the_network_carries_opinions_before_and_after_and_the_seeds(tmp_path):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda user: ("a&b", user))
    election = fjvote.read(graph, label="club", stubbornness=0.5)
    options = {"horizon": 3, "persuasion": 0.8}
    answer = fjvote.select(election, "Officer", 2, keep=[("a&b", 5)], **options)
    network = answer.to_networkx()
    nodes = pd.DataFrame([data for _, data in network.nodes(data=True)])
    assert [user for user, is_seed in network.nodes(data="seed") if is_seed] == sorted(answer.seeds)
    for moment, seeds in ("before", []), ("after", answer.seeds):
        assert list(nodes[f"{moment}:Officer"]) == list(fjvote.simulate(election, "Officer", seeds, **options).Officer)
        assert (nodes[f"choice_{moment}"] == "Officer").sum() == getattr(answer, moment)["Officer"]
    assert sorted(network.edges(data="weight")) == sorted(graph.to_directed().edges(data="weight"))

    answer.save_graph(tmp_path / "plan.gexf")
    written = nx.read_gexf(tmp_path / "plan.gexf")
    assert pd.DataFrame([data for _, data in written.nodes(data=True)]).drop(columns="label").equals(nodes)
    assert written.size("weight") == network.size("weight")
    with pytest.raises(ValueError, match="pickled"):
        pickle.loads(pickle.dumps(answer)).to_networkx()


def test_the_frame_of_seeds_says_who_each_is(club):
    frame = fjvote.score(club, "Officer", [0, 33], group_by="club").to_frame()
    assert frame[["first_choice", "audience", "group"]].to_numpy().tolist() == [
        ["Mr. Hi", 16, "Mr. Hi"],
        ["Officer", 17, "Officer"],
    ]


def test_a_reply_names_the_callers_own_ids(club):
    answer = fjvote.select(club, "Officer", 2, reply=2)
    assert set(answer.reply["seeds"]) <= set(range(34)) - set(answer.seeds)
    assert set(nx.get_node_attributes(answer.to_networkx(), "reply")) == set(answer.reply["seeds"])
    again = fjvote.score(club, "Officer", answer.seeds, rival_seeds={"Mr. Hi": answer.reply["seeds"]})
    assert again.after == answer.reply["after"] == dict(answer.standings()["after the reply"])


def test_a_printed_result_has_its_notes_and_names_keywords():
    election = fjvote.read(nx.karate_club_graph(), label="club")
    answer = fjvote.select(election, "Officer", 30, draws=5)
    for shown in str(answer), answer._repr_html_(), str(election):
        assert "note: " in shown and "`stubbornness`" in shown and "--" not in shown
