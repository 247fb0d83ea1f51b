"""Links object code into a shared library, with the system's linker or else with that of `ziglang`."""

import subprocess
import sys
import tempfile
from pathlib import Path

from kato_engine.errors import KatoError
from kato_engine.matching.machine_code import load

# It is about 100 MB, so it is fetched only where the system has no linker.
ZIG_REQUIREMENT = "ziglang==0.15.2"

# The kernels need only memset from outside, which Python's process already has. So Linux links without the
# standard libraries, whose development files a server may lack. `zig cc` would compile its own for 30 s.
_LINUX = sys.platform == "linux"
_SYSTEM_LINKERS = [["cc", "-shared", "-nostdlib"], ["ld", "-shared"]] if _LINUX else [["cc", "-shared"]]
_ZIG_LINKERS = [[sys.executable, "-m", "ziglang", "ld.lld", "-shared"]] if _LINUX else []


def needs_zig(trial_code: list[bytes]) -> bool:
    """Tries the system's linkers, because a machine may have `cc` and still be unable to link."""
    try:
        _link(trial_code, _SYSTEM_LINKERS)
    except KatoError:
        return bool(_ZIG_LINKERS)
    return False


def shared_library(object_code: list[bytes]) -> bytes:
    return _link(object_code, _SYSTEM_LINKERS + _ZIG_LINKERS)


def _link(object_code: list[bytes], linkers: list[list[str]]) -> bytes:
    """Returns the first linker's result that can be loaded."""
    failures = []
    for linker in linkers:
        with tempfile.TemporaryDirectory() as folder:
            library, sources = Path(folder, "kernels.so"), [f"{n}.o" for n in range(len(object_code))]
            for source, code in zip(sources, object_code, strict=True):
                Path(folder, source).write_bytes(code)
            try:
                command = [*linker, "-o", library.name, *sources]
                subprocess.run(command, cwd=folder, check=True, capture_output=True, errors="replace")
                load(library)
                return library.read_bytes()
            except subprocess.CalledProcessError as error:
                failures.append(f"{' '.join(linker)}: {error.stderr.strip()}")
            except (OSError, KatoError) as error:
                failures.append(f"{' '.join(linker)}: {error}")
    advice = "Cannot link the matcher. Install a C compiler, or a wheel of Kato built on another machine."
    raise KatoError("\n".join([advice, *failures]))
