"""Translates the kernels into object code, with numba and LLVM."""

import os
from typing import Any

import llvmlite.binding as llvm

from kato_engine.matching.machine_code import ENTRY

_RUN_TIME = ("numba_", "NRT_", "Py", "_Py")


def kernel_object_code() -> bytes:
    for name in [name for name in os.environ if name.startswith("NUMBA_")]:
        del os.environ[name]
    # numba would optimise each kernel anew inside every caller; once at the end is enough.
    os.environ["NUMBA_OPT"] = "0"
    from kato_engine.matching.kernels.jit import compile_c_function
    from kato_engine.matching.kernels.jobs import work

    text, entry = compile_c_function(work)
    module = llvm.parse_assembly(text)
    for function in module.functions:
        if function.name == entry:
            function.name = ENTRY
        elif not function.is_declaration:
            function.linkage = "internal"  # lets LLVM drop the many array fields that a kernel never reads
    for variable in module.global_variables:
        if not variable.is_declaration:
            variable.linkage = "internal"
    machine = _target_machine()
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    builder.getModulePassManager().run(module, builder)
    _close_off_run_time(module)
    return bytes(machine.emit_object(module))


def trial_object_code() -> bytes:
    """Returns the code of an entry function that does nothing, for trying a linker."""
    return bytes(_target_machine().emit_object(llvm.parse_assembly(f"define void @{ENTRY}() {{ ret void }}")))


def _target_machine() -> Any:
    """Describes any processor of this kind, since lab servers share folders and must all round alike."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(opt=3, reloc="pic", codemodel="small")


def _close_off_run_time(module: Any) -> None:
    """Replaces what the code needs of numba and Python with traps.

    That is only the reporting of exceptions, of which the kernels raise none.
    """
    traps = ["declare void @llvm.trap()"]
    for function in module.functions:
        if function.is_declaration and function.name.startswith(_RUN_TIME):
            traps.append(f"define hidden void @{function.name}() {{ call void @llvm.trap() unreachable }}")
    module.link_in(llvm.parse_assembly("\n".join(traps)))
