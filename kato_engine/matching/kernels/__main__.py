"""Compiles the kernels, and writes their object code to standard output. See machine_code.py."""

import os
import sys
import threading
from typing import Any

import llvmlite.binding as llvm

from kato_engine.matching.machine_code import ENTRY, target_machine

_RUN_TIME = ("numba_", "NRT_", "Py", "_Py")


def _object_code() -> bytes:
    from kato_engine.matching.kernels.jit import compile_c_function
    from kato_engine.matching.kernels.jobs import work

    text, entry = compile_c_function(work)
    module = llvm.parse_assembly(text)
    for function in module.functions:
        if function.name == entry:
            function.name = ENTRY
        elif not function.is_declaration:
            function.linkage = "internal"  # lets LLVM drop the many array fields that a kernel never reads
    machine = target_machine()
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    builder.getModulePassManager().run(module, builder)
    _close_off_run_time(module)
    return bytes(machine.emit_object(module))


def _close_off_run_time(module: Any) -> None:
    """Kernels raise nothing, but numba's code for reporting an exception may survive, and needs numba."""
    needed = [f.name for f in module.functions if f.is_declaration and f.name.startswith(_RUN_TIME)]
    traps = [f"define void @{name}() {{ call void @llvm.trap() unreachable }}" for name in needed]
    module.link_in(llvm.parse_assembly("\n".join(["declare void @llvm.trap()", *traps])))


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    sys.stdout.buffer.write(_object_code())
