"""Compiles the kernels, and writes their object code to standard output. See machine_code.py."""

import os
import sys
import threading

import llvmlite.binding as llvm

from kato_engine.matching.machine_code import ENTRY, target_machine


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
    needed = [f.name for f in module.functions if f.is_declaration and not f.name.startswith("llvm.")]
    if needed:
        sys.exit(f"the code needs {', '.join(needed)} from numba's run time")
    return bytes(machine.emit_object(module))


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    sys.stdout.buffer.write(_object_code())
