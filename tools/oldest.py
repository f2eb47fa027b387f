"""Print the oldest release of each library that pyproject.toml allows a user, as constraints for pip."""

import re
from pathlib import Path

project = (Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")
for_users = project[project.index("\ndependencies = [") : project.index("\ntest = [")]
for name, version in re.findall(r'"([\w-]+)>=([\d.]+)"', for_users):
    print(f"{name}=={version}")
