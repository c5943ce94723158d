"""Install zwtui into a clean environment outside the checkout, and run the explorer there on a pty.

python -m scripts.check_install            builds a wheel and installs that
python -m scripts.check_install SOURCE     installs SOURCE, such as a git URL
"""

import subprocess
import sys
import tempfile
import venv
from contextlib import chdir
from pathlib import Path

from benchmarks.terminal import Terminal


def check(source: str | None, folder: Path) -> None:
    if source is None:
        checkout = Path(__file__).parent.parent
        subprocess.run(
            [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, checkout], check=True
        )
        source = str(next(folder.glob("*.whl")))
    venv.create(folder / "env", with_pip=True)
    python = folder / "env" / "bin" / "python"
    subprocess.run([python, "-m", "pip", "install", "-q", source], check=True)
    home = dict.fromkeys(["HOME", "XDG_STATE_HOME", "XDG_CONFIG_HOME"], str(folder))
    with chdir(folder):
        for command in [python.with_name("zwtui")], [python, "-m", "zwtui"]:
            with Terminal(command, env={**home, "PYTHONPATH": ""}) as terminal:
                terminal.wait_for("D B A C 65 best", "Gantt: D B A C")
                terminal.send("Ocatalogue\r")
                terminal.wait_for("catalogue_100.csv", "proven, by makespan")
                terminal.send("q")
                if terminal.wait_for_exit() != 0:
                    sys.exit(f"the installed explorer did not end cleanly:\n{terminal.text}")
    if not list((folder / "env").rglob("zwtui/py.typed")):
        sys.exit("py.typed was not installed")
    print(f"{Path(source).name} installs and runs")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        check(sys.argv[1] if len(sys.argv) > 1 else None, Path(temporary))
