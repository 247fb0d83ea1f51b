"""Compiles the busiest Python modules with mypyc. Run as a script, it does so in the present folder."""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from typing import Any

# mypyc differs from Python in corners, so raise this cap only when the tests pass with the new release.
REQUIREMENTS = ["mypy>=2.5,<2.6", "setuptools>=65"]


def can_be_compiled() -> bool:
    """Tries the C compiler, since a server may lack it, the C library's headers or those of Python."""
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    options = ["-shared", "-fPIC", "-I", sysconfig.get_path("include"), "-x", "c", "-"]
    with tempfile.TemporaryDirectory() as folder:
        try:
            trial = subprocess.run(
                [*compiler, *options], input=b"#include <Python.h>\n", cwd=folder, capture_output=True
            )
        except OSError:
            return False
    return not trial.returncode


def compiled_modules() -> dict[str, bytes]:
    """Gives the compiled files by name. After a failure it gives none, and says why."""
    from kato_engine.base.built import ENGINE
    from kato_engine.base.compiled_modules import GROUP, LIBRARY, MODULES, SUFFIX

    with tempfile.TemporaryDirectory() as folder:
        built = shutil.ignore_patterns("*.so", "*.pyc")
        copy = shutil.copytree(ENGINE, Path(folder, ENGINE.name), ignore=built, copy_function=shutil.copyfile)
        (copy / "__init__.py").write_text("")  # or mypy would check the whole API
        sources = [f"{module.replace('.', '/')}.py" for module in MODULES]
        command = [sys.executable, "-P", __file__, GROUP, *sources]
        done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
        if done.returncode:
            print(
                f"{done.stdout}{done.stderr}Kato's modules could not be compiled, so it will run more slowly."
            )
            return {}
        return {
            f"{module}{SUFFIX}": Path(folder, module.replace(".", "/") + SUFFIX).read_bytes()
            for module in (LIBRARY, *MODULES)
        }


def _build(group: str, *sources: str) -> None:
    from mypyc.build import mypycify
    from setuptools import setup
    from setuptools.command.build_ext import build_ext

    class OnAllCores(build_ext):  # type: ignore[misc]
        """setuptools compiles the files of one library in turn, and nearly all the code is in one."""

        def build_extensions(self) -> None:
            in_turn = self.compiler.compile

            def at_once(files: list[str], **options: Any) -> list[str]:
                with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
                    return [*chain(*pool.map(lambda file: in_turn([file], **options), files))]

            self.compiler.compile = at_once
            super().build_extensions()

    arguments = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent", *sources]
    extensions = mypycify(arguments, opt_level="1", debug_level="0", multi_file=True, group_name=group)
    for extension in extensions:
        # Another compiler has other warnings, and hidden functions are called directly.
        extension.extra_compile_args = [*extension.extra_compile_args, "-Wno-error", "-fvisibility=hidden"]
    setup(
        packages=[],
        ext_modules=extensions,
        cmdclass={"build_ext": OnAllCores},
        script_args=["build_ext", "--inplace"],
    )


if __name__ == "__main__":
    _build(*sys.argv[1:])
