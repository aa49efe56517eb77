import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from zika_dash.cli import main
from zika_dash.words import language

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run `zika-dash` with some arguments, in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def real_cases():
    """The folder of real surveillance files, which are not ours to ship."""
    folder = Path(os.environ.get("ZIKA_DASH_CASES", "unset"))
    if not folder.is_dir():
        pytest.skip("Set ZIKA_DASH_CASES to the folder of real case files.")
    return folder


@pytest.fixture(autouse=True)
def in_english():
    """A request made in this thread leaves its language behind."""
    language.set("en")
