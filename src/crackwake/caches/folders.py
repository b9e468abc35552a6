"""Where the caches are kept."""

import atexit
import os
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from crackwake.files import nearly_full


def cache_folder() -> Path:
    """Where results that can be made again are kept: $CRACKWAKE_CACHE, or the user's cache folder."""
    folder = os.environ.get("CRACKWAKE_CACHE") or user_cache_path("crackwake", appauthor=False)
    # An account with no home, as in some containers, leaves the tilde.
    return passing_folder() if str(folder).startswith("~") else Path(folder)


def usable_cache_folder(name: str) -> Path:
    """A folder of the cache, or if that is full or cannot be written, one that lasts as long as this process."""
    with suppress(OSError):
        (folder := cache_folder() / name).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        if not nearly_full(folder):
            return folder
    return passing_folder() / name


@cache
def passing_folder() -> Path:
    """A private folder that is removed when this process ends."""
    folder = tempfile.mkdtemp(prefix="crackwake-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
