import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_benchmarks(monkeypatch):
    monkeypatch.chdir(ROOT / "benchmarks")


@pytest.fixture(scope="session")
def command():
    """Runs the command that cargo builds from this checkout."""
    subprocess.run(["cargo", "build", "--quiet"], cwd=ROOT, check=True)
    binary = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "leaguecheck"
    return lambda *words: subprocess.run([binary, *words], capture_output=True, encoding="utf-8", check=False)
