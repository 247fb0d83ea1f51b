"""The hatch build hook that puts the compiled kernels and modules into a wheel, or into an editable checkout.

hatch loads this file by its path, in a process of its own and without Kato's run-time dependencies.
"""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import ModuleType
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags


class CompilingHook(BuildHookInterface):  # type: ignore[type-arg]
    def dependencies(self) -> list[str]:
        _prepare_imports()
        from kato_engine.building import modules

        return _needed_for_kernels() + (modules.REQUIREMENTS if _modules_are_due() else [])

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        _prepare_imports()
        from kato_engine.base.built import ENGINE
        from kato_engine.base.compiled_modules import FOLDER_PATTERN, folder_name
        from kato_engine.matching.machine_code import FOLDER_IN_PACKAGE, library_name, library_pattern

        with ThreadPoolExecutor() as pool:
            modules = pool.submit(_modules)
            files = {f"{FOLDER_IN_PACKAGE}/{library_name()}": _built_kernels() or _compile_kernels()}
        files |= {f"{ENGINE.name}/{folder_name()}/{name}": code for name, code in modules.result().items()}

        self._scratch = tempfile.TemporaryDirectory()
        root = ENGINE.parent if version == "editable" else Path(self._scratch.name)
        # Writing over them would crash a Kato that has them loaded.
        for old in root.glob(f"{FOLDER_IN_PACKAGE}/{library_pattern()}"):
            old.unlink()
        for old in root.glob(f"{ENGINE.name}/{FOLDER_PATTERN}"):
            shutil.rmtree(old)
        for name, code in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            # A library that is cut short crashes its loader, so it gets its name only when it is whole.
            unfinished = (root / name).with_name("unfinished.so")
            unfinished.write_bytes(code)
            unfinished.replace(root / name)
        if version == "editable":
            # pip does this for a wheel. Where Python may write no bytecode, every start would compile anew.
            for package in ("kato_engine", "kato_tui"):
                compileall.compile_dir(root / package, quiet=2)
        else:
            build_data["force_include"] |= {str(root / name): name for name in files}
        # One wheel serves every Python: the kernels use nothing of it, and another one passes the modules by.
        platform = next(tag for tag in platform_tags() if not tag.startswith(("manylinux", "musllinux")))
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def _prepare_imports() -> None:
    """Puts an empty stand-in in the place of `kato_engine`, whose own file imports the whole API."""
    stand_in = ModuleType("kato_engine")
    stand_in.__path__ = [str(Path(__file__).resolve().parents[1])]
    sys.modules["kato_engine"] = stand_in


def _modules_are_due() -> bool:
    from kato_engine.base.compiled_modules import are_declined, find_folder
    from kato_engine.building.modules import can_be_compiled

    return not are_declined() and not find_folder() and can_be_compiled()


def _modules() -> dict[str, bytes]:
    """Compiles the modules, or takes them from an earlier build of the same sources. There may be none."""
    from kato_engine.base.compiled_modules import are_declined, find_folder
    from kato_engine.building.modules import compiled_modules

    if _modules_are_due():
        return compiled_modules()
    if folder := not are_declined() and find_folder():
        return {file.name: file.read_bytes() for file in folder.iterdir()}
    print("Kato's modules stay plain Python. To compile them takes a C compiler and Python's headers.")
    return {}


def _needed_for_kernels() -> list[str]:
    if _built_kernels():
        return []
    _refuse_temporary_folder_without_programs()
    from kato_engine.matching.compiling import linking, object_code

    return [linking.ZIG_REQUIREMENT] if linking.needs_zig(object_code.trial_object_code()) else []


def _built_kernels() -> bytes | None:
    """Returns the library that an earlier build made from the same sources, unless it is damaged."""
    from kato_engine.matching.machine_code import find_library

    library = find_library()
    if library is None:
        return None
    trial = [sys.executable, "-I", "-c", "import ctypes, sys; ctypes.CDLL(sys.argv[1])", str(library)]
    return None if subprocess.run(trial, capture_output=True).returncode else library.read_bytes()


def _compile_kernels() -> bytes:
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
