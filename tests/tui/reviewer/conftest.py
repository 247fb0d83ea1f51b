import asyncio
import inspect
import shutil

import pytest

from kato_tui.worker import process
from tests.tui.reviewer.grader import ChildOnThreads


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    if not inspect.iscoroutinefunction(pyfuncitem.obj):
        return None
    names = inspect.signature(pyfuncitem.obj).parameters
    asyncio.run(pyfuncitem.obj(**{name: pyfuncitem.funcargs[name] for name in names}))
    return True


@pytest.fixture(autouse=True)
def engine_on_threads(monkeypatch):
    """Tests on a pseudo-terminal start the real command, and so have the real process."""
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr(process, "_Child", ChildOnThreads)


@pytest.fixture
def sample(sample_corpus, tmp_path):
    """A copy of the sample class that a test may change."""
    return shutil.copytree(sample_corpus, tmp_path / "sample")
