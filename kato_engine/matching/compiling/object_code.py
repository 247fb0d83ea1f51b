"""Translates the kernels into object code, with numba and LLVM."""

import os
import platform
from typing import Any

import llvmlite.binding as llvm

from kato_engine.matching.machine_code import ENTRY, LCS_ENTRY, wider_instructions

_RUN_TIME = ("numba_", "NRT_", "Py", "_Py")


def kernel_object_code() -> list[bytes]:
    """Returns the matcher, and the LCS once for each set of instructions that such a machine may have."""
    for name in [name for name in os.environ if name.startswith("NUMBA_")]:
        del os.environ[name]
    # numba would optimise each kernel anew inside every caller; once at the end is enough.
    os.environ["NUMBA_OPT"] = "0"
    if platform.machine() == "x86_64":
        # LLVM would turn choices into branches, which the processor cannot predict in a search.
        llvm.set_option("", "-x86-cmov-converter=false")
    from kato_engine.matching.kernels.jit import compile_c_function
    from kato_engine.matching.kernels.jobs import work
    from kato_engine.matching.kernels.subsequences import measure_subsequences

    subsequences = compile_c_function(measure_subsequences)
    return [
        _object_code(*compile_c_function(work), ENTRY),
        *(_object_code(*subsequences, LCS_ENTRY + name, name) for name in ("", *wider_instructions())),
    ]


def _object_code(text: str, entry: str, name: str, instructions: str = "") -> bytes:
    module = llvm.parse_assembly(text)
    for function in module.functions:
        if function.name == entry:
            function.name = name
        elif not function.is_declaration:
            function.linkage = "internal"  # lets LLVM drop the many array fields that a kernel never reads
    for variable in module.global_variables:
        if not variable.is_declaration:
            variable.linkage = "internal"
    machine = _target_machine(instructions)
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    builder.getModulePassManager().run(module, builder)
    _close_off_run_time(module)
    return bytes(machine.emit_object(module))


def trial_object_code() -> list[bytes]:
    """Returns the code of an entry function that does nothing, for trying a linker."""
    module = llvm.parse_assembly(f"define void @{ENTRY}() {{ ret void }}")
    return [bytes(_target_machine().emit_object(module))]


def _target_machine(instructions: str = "") -> Any:
    """Describes any processor of this kind, since lab servers share folders and must all round alike.

    Further `instructions` are only for code without fractions.
    """
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    features = instructions and f"+{instructions}"
    return target.create_target_machine(features=features, opt=3, reloc="pic", codemodel="small")


def _close_off_run_time(module: Any) -> None:
    """Replaces what the code needs of numba and Python with traps.

    That is only the reporting of exceptions, of which the kernels raise none.
    """
    traps = ["declare void @llvm.trap()"]
    for function in module.functions:
        if function.is_declaration and function.name.startswith(_RUN_TIME):
            traps.append(
                f"define weak hidden void @{function.name}() {{ call void @llvm.trap() unreachable }}"
            )
    module.link_in(llvm.parse_assembly("\n".join(traps)))
