from pathlib import Path

from scripts.lowest_versions import lowest_versions


def test_ci_tries_the_lowest_version_of_each_dependency():
    lowest = dict(pin.split("==") for pin in lowest_versions())
    # Older ones install, and then fail in the driver and in the workbook export.
    for name, needed in ("textual", (8, 2, 7)), ("xlsxwriter", (3, 2, 1)):
        assert tuple(map(int, lowest[name].split("."))) >= needed
    assert "make test-lowest" in (Path(__file__).parent.parent / ".ci" / "run").read_text()
