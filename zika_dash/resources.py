"""Which release this is, and where its data lives."""

import os
from pathlib import Path
from typing import Literal

from platformdirs import user_cache_path

VERSION = "1.0.0"
PACKAGE = Path(__file__).parent


def data_folder(name: Literal["models", "assets"]) -> Path:
    """A folder that is inside the package in a wheel, and beside it in a clone."""
    packaged = PACKAGE / name
    return packaged if packaged.is_dir() else PACKAGE.parent / name


def kernel_folder() -> Path:
    """Where generated kernels and their compiled code are kept between runs."""
    return Path(os.environ.get("ZIKA_DASH_KERNEL_DIR") or user_cache_path("zika-dash"))
