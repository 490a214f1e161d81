import doctest
import shutil
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_the_tutorial_shows_what_python_prints(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DOCS / "tutorial", tmp_path / "village"))
    result = doctest.testfile(str(DOCS / "tutorial.md"), module_relative=False, encoding="utf-8")
    assert result.failed == 0 and result.attempted == 6
