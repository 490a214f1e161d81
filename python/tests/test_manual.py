import doctest
import shutil
from pathlib import Path

import fjvote

DOCS = Path(__file__).parents[2] / "docs"


def test_the_tutorial_shows_what_python_prints(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DOCS / "tutorial", tmp_path / "village"))
    export = {"source_column": "Name", "target_column": "3", "split": ",", "reverse": True, "opinion_range": (0, 10)}
    fjvote.read("export.csv", "export.csv", **export).save("village.fjv")
    result = doctest.testfile(str(DOCS / "tutorial.md"), module_relative=False, encoding="utf-8")
    assert result.failed == 0 and result.attempted == 6
