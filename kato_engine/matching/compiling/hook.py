"""The hatch build hook that puts the compiled kernels into a wheel, or into an editable checkout.

hatch loads this file by its path, in a process of its own and without Kato's run-time dependencies.
"""

import compileall
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags


class KernelsHook(BuildHookInterface):  # type: ignore[type-arg]
    def dependencies(self) -> list[str]:
        _prepare_imports()
        if _built_code():
            return []
        _refuse_temporary_folder_without_programs()
        from kato_engine.matching.compiling import linking, object_code

        return [linking.ZIG_REQUIREMENT] if linking.needs_zig(object_code.trial_object_code()) else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        _prepare_imports()
        from kato_engine.matching.machine_code import FOLDER, FOLDER_IN_PACKAGE, library_name, library_pattern

        code, name = _built_code() or _compile(), library_name()
        self._scratch = tempfile.TemporaryDirectory()
        library = (FOLDER if version == "editable" else Path(self._scratch.name)) / name
        for old in library.parent.glob(library_pattern()):
            old.unlink()  # writing over it would crash a Kato that has it loaded
        library.write_bytes(code)
        if version == "editable":
            # pip does this for a wheel. Where Python may write no bytecode, every start would compile anew.
            for package in ("kato_engine", "kato_tui"):
                compileall.compile_dir(FOLDER.parents[1] / package, quiet=2)
        else:
            build_data["force_include"][str(library)] = f"{FOLDER_IN_PACKAGE}/{name}"
        # The library uses nothing of Python, so one wheel serves every version of it.
        platform = next(tag for tag in platform_tags() if not tag.startswith(("manylinux", "musllinux")))
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def _prepare_imports() -> None:
    """Puts an empty stand-in in the place of `kato_engine`, whose own file imports the whole API."""
    stand_in = ModuleType("kato_engine")
    stand_in.__path__ = [str(Path(__file__).resolve().parents[2])]
    sys.modules["kato_engine"] = stand_in


def _built_code() -> bytes | None:
    """Returns the library that an earlier build made from the same sources, unless it is damaged."""
    from kato_engine.matching.machine_code import find_library

    library = find_library()
    if library is None:
        return None
    trial = [sys.executable, "-I", "-c", "import ctypes, sys; ctypes.CDLL(sys.argv[1])", str(library)]
    return None if subprocess.run(trial, capture_output=True).returncode else library.read_bytes()


def _compile() -> bytes:
    _refuse_temporary_folder_without_programs()
    from kato_engine.matching.compiling import linking, object_code

    return linking.shared_library(object_code.kernel_object_code())


def _refuse_temporary_folder_without_programs() -> None:
    """Stops with advice where the compiler, which pip unpacks into the temporary folder, could not load."""
    folder = tempfile.gettempdir()
    if os.statvfs(folder).f_flag & getattr(os, "ST_NOEXEC", 0):
        sys.exit(
            f"Cannot compile Kato's matcher, because {folder} does not allow programs (noexec). "
            "Set TMPDIR to a folder that does, or install a wheel of Kato built on another machine."
        )
