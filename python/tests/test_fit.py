import networkx as nx
import pandas as pd
import pytest

import fjvote

WIDE = pd.DataFrame([[1, 1, 1], [0, 0.5, 0.5], [0.5, 0.125, 0.5]], index=[10, ("b", 1), "c"], columns=[1, 2, 3])
GRAPH = nx.DiGraph([(10, ("b", 1)), (("b", 1), "c")])
LONG = WIDE.rename_axis(index="user", columns="wave").stack().rename("opinion").reset_index()
DATED = LONG.assign(wave=pd.to_datetime("2020-01-01") + pd.to_timedelta(7 * LONG.wave, "D"))


@pytest.mark.parametrize("waves", [WIDE, LONG, LONG.set_index(["user", "wave"]), DATED.iloc[::-1]])
def test_frames_give_a_table_that_read_takes(waves):
    fit = fjvote.fit(GRAPH, waves)
    assert (fit.waves, fit.horizon, fit.beats_no_change) == (3, 2, True)
    assert fit.to_frame().stubbornness.tolist()[1:] == [0.5, 0.25]
    election = fjvote.read(GRAPH, fit.to_frame())
    assert fjvote.simulate(election, horizon=fit.horizon, score="cumulative").opinion.to_dict() == WIDE[3].to_dict()


def test_the_result_equals_the_commands(command, tmp_path):
    waves = tmp_path / "waves.csv"
    waves.write_text(
        "id,Yes_1,Yes_2,Yes_3,No_1,No_2,No_3\n0,1,2,2,5,4,9\n1,5,4,3,1,2,2\n2,3,3,1,2,2,3\nnew,1,1,1,1,1,1\n"
    )
    flags = ["--opinion-range", "1,5", "--missing-codes", 9, "-o", tmp_path / "theirs.csv"]
    expected = command("fit", "example:karate", "--waves", waves, *flags)
    fit = fjvote.fit(
        fjvote.read("example:karate"),
        waves,
        tmp_path / "ours.csv",
        opinion_range=(1, 5),
        missing_codes=9,
        report=tmp_path / "page.html",
    )
    assert {**fit.to_dict(), "seconds": 0} == {**expected, "seconds": 0}
    assert set(expected) == set(fjvote.Fit.__annotations__) and fit.to_frame().index[-1] == "new"
    assert (tmp_path / "ours.csv").read_text() == (tmp_path / "theirs.csv").read_text()
    assert "<svg" in (tmp_path / "page.html").read_text()


def test_two_levels_of_columns_are_candidates_and_waves():
    table = pd.concat({"Yes": WIDE, "No": 1 - WIDE}, axis=1)
    assert [one["candidate"] for one in fjvote.fit(GRAPH, table).candidates] == ["Yes", "No"]


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="one wave only"):
        fjvote.fit(GRAPH, LONG[LONG.wave == 1])
    with pytest.raises(ValueError, match="matches no user"):
        fjvote.fit("example:karate", WIDE.set_axis(["x", "y", "z"]))
    with pytest.raises(TypeError, match="reverse"):
        fjvote.fit(fjvote.read("example:karate"), WIDE, reverse=True)
