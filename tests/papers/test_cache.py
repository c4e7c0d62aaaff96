import shutil

from shoalstat import _paths
from shoalstat.papers._cache import experiment


def test_an_experiment_runs_once_until_the_fingerprint_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("SHOALSTAT_CACHE", str(tmp_path))
    calls = []

    @experiment
    def square(x=3):
        calls.append(x)
        return x * x

    assert [square(), square(3), square(x=3), square(4)] == [9, 9, 9, 16]
    monkeypatch.setattr(_paths, "fingerprint", lambda: "changed")
    assert (square(), calls) == (9, [3, 4, 3])


def test_the_fingerprint_follows_source_and_data_but_not_prose(tmp_path, monkeypatch):
    monkeypatch.setattr(_paths, "PACKAGE", tmp_path / "src" / "shoalstat")
    seen = []
    for name in ("src/shoalstat/a.py", "data/b.csv", "book/c.md", "src/shoalstat/__pycache__/d"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text("1")
        seen.append(_paths.fingerprint.__wrapped__())
    shutil.rmtree(tmp_path / "data")
    assert seen[0] != seen[1] == seen[2] == seen[3]
    assert _paths.fingerprint.__wrapped__() == seen[0]
