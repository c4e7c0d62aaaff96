import os
import subprocess
import sys

HEADER = "from shoalstat._compiled import kernel\n"


def run(folder, cache):
    code = "from outer import outer; print(outer(), sum(outer.stats.cache_hits.values()))"
    environment = os.environ | {"SHOALSTAT_CACHE": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, text=True
    )
    return done.stdout.strip() or done.stderr


def test_kernels_are_cached_outside_the_package_and_follow_what_they_import(tmp_path):
    source = tmp_path / "source"
    source.mkdir()
    (source / "inner.py").write_text("INNER = 1")
    (source / "outer.py").write_text(
        HEADER + "from inner import INNER\n@kernel\ndef outer(): return INNER"
    )
    assert [run(source, tmp_path / "cache") for _ in range(2)] == ["1 0", "1 1"]
    (source / "inner.py").write_text("INNER = 2")
    assert run(source, tmp_path / "cache") == "2 0"
    assert run(source, source / "inner.py" / "no folder can be made here") == "2 0"
    assert sorted(path.name for path in source.iterdir()) == ["inner.py", "outer.py"]
