import os
import runpy

import pytest

from zika_dash.web import gunicorn_config


def settings():
    return runpy.run_path(gunicorn_config.__file__)


def test_the_port_and_the_workers_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("PORT", "9000")
    monkeypatch.setenv("ZIKA_DASH_WORKERS", "7")
    assert (settings()["bind"], settings()["workers"]) == ("0.0.0.0:9000", 7)


def test_a_blank_setting_is_the_default_and_a_bad_one_is_named(monkeypatch):
    monkeypatch.setenv("PORT", "")
    assert settings()["bind"] == "0.0.0.0:8050"
    monkeypatch.setenv("ZIKA_DASH_WORKERS", "many")
    with pytest.raises(SystemExit, match="ZIKA_DASH_WORKERS must be a whole number"):
        settings()


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 16),
        ({"cpu.max": "max 100000\n"}, 16),
        ({"cpu.max": "150000 100000\n"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 16),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
    ],
)
def test_a_quota_lowers_the_usable_cores(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _process: range(16), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert gunicorn_config.usable_cores(tmp_path) == cores
