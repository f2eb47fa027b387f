import os
from pathlib import Path

import pytest

from .serving import running, serving, tool


@pytest.fixture(scope="session")
def static_folder(tmp_path_factory):
    if given := os.environ.get("CERTSOLVE_STATIC_SITE"):
        return Path(given).resolve()
    if (ran := tool("install_web_tools.py", "--check")).returncode:
        pytest.skip(f"the static site cannot be built: {ran.stderr.strip()}")
    ran = tool("build_web.py", folder := tmp_path_factory.mktemp("site"))
    assert ran.returncode == 0, ran.stderr
    return folder


@pytest.fixture(scope="session")
def static_site(static_folder):
    """Its address, which ends in a slash."""
    with serving(static_folder) as address:
        yield address


@pytest.fixture(scope="module")
def local_server():
    with running() as (_, address):
        yield address
