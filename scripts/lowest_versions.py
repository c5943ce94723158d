"""Print pip constraints that hold every direct dependency at its lower bound in pyproject.toml."""

import re
import tomllib
from pathlib import Path


def lowest_versions() -> list[str]:
    settings = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())
    project = settings["project"]
    wanted = [
        *settings["build-system"]["requires"],
        *project["dependencies"],
        *project["optional-dependencies"]["dev"],
    ]
    bounds = {requirement: re.match(r"([\w-]+)>=([\d.]+)", requirement) for requirement in wanted}
    if unbounded := [requirement for requirement, bound in bounds.items() if not bound]:
        raise SystemExit(f"pyproject.toml gives no lower bound for {', '.join(unbounded)}")
    return [f"{bound[1]}=={bound[2]}" for bound in bounds.values() if bound]


if __name__ == "__main__":
    print(*lowest_versions(), sep="\n")
