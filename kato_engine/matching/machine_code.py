"""Compiles the kernels once, and keeps their machine code in the user's cache folder.

numba's own cache needs numba imported and warmed up, which takes longer than matching a class of a hundred.
A saved object file needs only llvmlite. It is one file, replaced whole, so that two runs may start at once;
where it is damaged or cannot be written, the kernels are simply compiled again.
"""

import ctypes
import hashlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite

from kato_engine.base.files import private_folder, private_path, write_whole
from kato_engine.errors import KatoError

Work = Callable[..., None]

ENTRY = "kato_work"
_C_FUNCTION = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5, ctypes.c_int64, ctypes.c_int64)
_DIGEST_SIZE = 32
_MOST_SAVED_VERSIONS = 8
_lock = threading.Lock()


def is_compiled() -> bool:
    return _load.cache_info().currsize > 0 or _read_saved() is not None


def compiled_work() -> Work:
    """`work` of kernels/jobs.py. Calls to it release the GIL."""
    with _lock:
        return _load()[0]


@cache
def _load() -> tuple[Work, Any]:
    import llvmlite.binding as llvm

    code = _read_saved()
    if code is None:
        code = _compile()
        _save(code)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return _C_FUNCTION(engine.get_function_address(ENTRY)), engine  # the engine owns the code


def target_machine() -> Any:
    """For any processor of this kind: lab servers share home folders, and must all round alike."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(opt=3, jit=True)


def _compile() -> bytes:
    """In a process of its own, which leaves this one responsive and takes numba's memory with it."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    # numba would optimise each kernel anew inside every caller; once at the end is enough.
    environment |= {"NUMBA_OPT": "0", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    command = [sys.executable, "-P", "-m", "kato_engine.matching.kernels"]
    lifeline, held_open = os.pipe()
    try:
        done = subprocess.run(command, stdin=lifeline, capture_output=True, env=environment, check=False)
    finally:
        os.close(lifeline)
        os.close(held_open)
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or "the compiler was stopped"
        raise KatoError(f"Cannot compile the matcher: {cause}. Try again, or reinstall Kato with its numba.")
    return done.stdout


def _saved_file() -> Path:
    here = Path(__file__).parent
    digest = hashlib.sha256(f"{llvmlite.__version__} {sys.platform} {os.uname().machine}".encode())
    for source in (here / "arrays.py", here / "machine_code.py", *sorted(here.glob("kernels/*.py"))):
        digest.update(source.read_bytes())
    folder = os.environ.get("KATO_COMPILED_DIR") or private_path("cache") / "compiled"
    return Path(folder) / f"matcher-{digest.hexdigest()[:24]}.o"


def _read_saved() -> bytes | None:
    try:
        saved = _saved_file().read_bytes()
    except (OSError, KatoError):
        return None
    code = saved[_DIGEST_SIZE:]
    return code if hashlib.sha256(code).digest() == saved[:_DIGEST_SIZE] else None


def _save(code: bytes) -> None:
    with suppress(OSError, KatoError):
        path = _saved_file()
        if path.is_relative_to(private_path("cache")):
            private_folder("cache")
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_whole(path, hashlib.sha256(code).digest() + code)
        versions = sorted(path.parent.glob("matcher-*.o"), key=lambda file: file.stat().st_mtime)
        for old in versions[:-_MOST_SAVED_VERSIONS]:
            old.unlink()
