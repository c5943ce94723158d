import pytest

from zwtui.engine.ranking.placed.compiler import COMPILER, Compiler


@pytest.fixture(scope="session")
def compiled():
    """The compiled kernels."""
    pytest.importorskip("numba")
    compiler = Compiler()
    assert compiler.wait(), compiler.note
    return compiler.kernels


@pytest.fixture(params=["uncompiled", "compiled"])
def form(request, monkeypatch):
    """Runs a test with the search of free routing in each form."""
    kernels = request.getfixturevalue("compiled") if request.param == "compiled" else {}
    monkeypatch.setattr(COMPILER, "kernels", kernels)
    monkeypatch.setattr(COMPILER, "start", lambda: None)
    return request.param
