import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from browser import CHROMIUM, launched
from hypothesis import settings

from epochal.cli import main

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.register_profile("deep", deadline=None, max_examples=500, database=None, print_blob=True)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def data():
    """The public recordings and scorings, which are not part of the project."""
    folder = Path(os.environ.get("EPOCHAL_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real data is absent; set EPOCHAL_DATA to its folder")
    return folder


@pytest.fixture(scope="module")
def chromium():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no browser: install Chromium, or set EPOCHAL_BROWSER")
    with launched() as browser:
        yield browser


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def epochal(monkeypatch, capsys):
    """Run the command as a user would type it."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["epochal", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        result = Run(stopped.value.code or 0, *capsys.readouterr())
        assert "fault of its own" not in result.err
        return result

    return run
