import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fjvote

STAR = nx.DiGraph((0, user) for user in range(1, 30))
# The hub and nine of its followers answered, one said nothing, and the others have no row.
SURVEY = pd.DataFrame({"id": range(11), "us": [0.4] * 10 + [None], "them": [0.6] * 10 + [np.nan]})


def counts(election):
    told = election.inspect()
    return told["unknown_opinions"], told["unknown_stubbornness"]


def test_a_missing_value_stays_missing(tmp_path):
    election = fjvote.read(STAR, SURVEY, stubbornness={0: 0.5, 1: None})
    election.save(tmp_path / "survey.fjv")
    for copy in election, pickle.loads(pickle.dumps(election)), fjvote.read(tmp_path / "survey.fjv"):
        assert counts(copy) == (20, 29)
    assert counts(fjvote.read(STAR, SURVEY, missing_opinion=0, stubbornness=0.5)) == (0, 0)


def test_a_user_may_have_a_stubbornness_and_no_opinion(tmp_path):
    nx.to_pandas_edgelist(STAR).to_csv(tmp_path / "edges.csv", index=False)
    everybody = dict.fromkeys(STAR, 0.5)
    labels = pd.DataFrame({"id": [0, 1], "party": [1, 2]})
    for network in STAR, tmp_path / "edges.csv":
        assert counts(fjvote.read(network, SURVEY, stubbornness=everybody)) == (20, 0)
        labelled = fjvote.read(network, labels, label="party", stubbornness=everybody)
        assert (list(labelled.candidates), counts(labelled)) == (["1", "2"], (28, 0))


def test_an_answer_equals_the_commands_and_shows_what_was_not_known(command, tmp_path):
    election = fjvote.read(STAR, SURVEY, stubbornness=(0.2, 0.4))
    election.save(tmp_path / "survey.fjv")
    answer = fjvote.win(election, "us", chance=0.8, refusal=0.3, draws=50, scenarios=4)
    flags = ["--target", "us", "--chance", 0.8, "--refusal", 0.3, "--draws", 50, "--scenarios", 4]
    assert answer.scenarios == command("win", tmp_path / "survey.fjv", *flags)["scenarios"]
    assert answer.win_share >= 0.8 and answer.win_floor is None
    assert len(answer.scenario_results()) == 50 and answer.scenario_results().gain.mean() == pytest.approx(answer.gain)
    for shown in repr(answer), answer._repr_html_():
        assert "opinions are missing for 20 of 30 users" in shown


def test_a_comparison_has_columns_for_its_intervals():
    rows = fjvote.compare(fjvote.read(STAR, SURVEY), "us", 1, methods=["auto", "degree"], draws=50).to_frame()
    assert ((rows.gain_p5 < rows.gain) & (rows.gain < rows.gain_p95)).all() and rows.win_chance.between(0.5, 1).all()


def test_a_simulation_gives_means_and_their_spread():
    opinions = fjvote.simulate(fjvote.read(STAR, SURVEY), "us", [0], draws=100)
    # A follower keeps about 0.41 by its stubbornness, which is 0.5 on average, and takes the rest from the seed.
    assert opinions.us.drop(0).mean() == pytest.approx(0.705, abs=0.01)
    assert opinions.attrs["scenarios"]["tested"] == 100
