"""Install Emscripten from conda-forge into the cache of build_web.py, unless that can already find an em++.

    python tools/install_web_tools.py [--check]

With --check nothing is installed, and the status says whether the site can be built.
"""

from __future__ import annotations

import argparse
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from web_build import cache, kernels, pins


def install() -> None:
    program = shutil.which("micromamba") or shutil.which("mamba") or shutil.which("conda")
    if not program:
        raise SystemExit("Install micromamba, mamba or conda, which is needed to fetch Emscripten.")
    channel = "--override-channels", "--channel", "conda-forge"
    wanted = f"emscripten={pins.EMSCRIPTEN}"
    cache.run(program, "create", "--yes", "--quiet", "--prefix", kernels.own_toolchain(), *channel, wanted)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--check", action="store_true")
    if not parser.parse_args().check and not kernels.find_compiler():
        install()
    print(kernels.compiler(), cache.node_program("node"), cache.node_program("npm"), sep="\n")


if __name__ == "__main__":
    main()
