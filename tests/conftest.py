import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from tests.helpers import new_client, tutorial_model
from zika_dash.cli import main
from zika_dash.compute import scheduler
from zika_dash.words import language

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


# What a draft holds must not depend on whether an earlier test has compiled its kernels.
scheduler.DRAFT_SECONDS = 60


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


@pytest.fixture(scope="session")
def own_models(tmp_path_factory, samples):
    """A folder as `--models` takes it, with one broken file in it."""
    folder = tmp_path_factory.mktemp("models")
    for name, source in (
        ("sir", "model-1-sir"),
        ("island", "model-1-full"),
        ("queues", "../queues"),
    ):
        shutil.copy(samples / f"formats/{source}.toml", folder / f"{name}.toml")
    (folder / "dengue.toml").write_text(tutorial_model(), encoding="utf-8")
    (folder / "broken.toml").write_text(tutorial_model().replace("gamma * I", "<b>gama * I"))
    return folder


@pytest.fixture(scope="session")
def client(own_models):
    return new_client(models=own_models)


@pytest.fixture(scope="session")
def program():
    """The path of a system program. Only outside CI may it be missing."""

    def find(*names):
        if path := next(filter(None, map(shutil.which, names)), None):
            return path
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        return stop(f"Install {names[0]} and put it on the PATH to run this test.")

    return find
