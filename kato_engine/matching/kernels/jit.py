"""How the kernels are compiled: each once, for the types that it is annotated with."""

from collections.abc import Callable
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numba
from numba import types

from kato_engine.matching.arrays import layout_of
from kato_engine.matching.kernels.listing import Listing
from kato_engine.matching.kernels.plain_array import PlainArray

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, and counting references to arrays that threads share would cost more than the
# matching itself.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_SCALARS: dict[object, Any] = {
    type(None): types.none,
    bool: types.boolean,
    int: types.int64,
    float: types.float64,
}
_numba: Any = numba  # its type hints lack the options used here
_waiting: dict[int, Any] = {}


def kernel(function: Function) -> Function:
    return _declare(function, forceinline=False)


def inlined(function: Function) -> Function:
    """For helpers, where passing the arrays would cost more than the work."""
    return _declare(function, forceinline=True)


def _declare(function: Function, forceinline: bool) -> Function:
    dispatcher = _numba.njit(
        forceinline=forceinline, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS
    )(function)
    _waiting[id(dispatcher)] = dispatcher
    return cast(Function, dispatcher)


def compile_c_function(function: Callable[..., None]) -> tuple[str, str]:
    """LLVM code for the function and the kernels that it calls, and its name there."""
    _compile_callees(function)
    compiled = _numba.cfunc(_signature(function), **_OPTIONS)(function)
    return compiled.inspect_llvm(), compiled.native_name


def _compile_callees(function: Callable[..., Any]) -> None:
    """Left alone, numba would compile a kernel again for each mix of integer widths and constants."""
    for name in function.__code__.co_names:
        callee = _waiting.pop(id(function.__globals__.get(name)), None)
        if callee is not None:
            _compile_callees(callee.py_func)
            try:
                callee.compile(_signature(callee.py_func))
            except Exception as error:
                error.add_note(f"This is in the kernel {name}.")  # numba does not always say where
                raise
            callee.disable_compile()


def _signature(function: Callable[..., Any]) -> Any:
    hints = get_type_hints(function, include_extras=True)
    return _numba_type(hints.pop("return"))(*map(_numba_type, hints.values()))


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "_fields"):
        return Listing(hint)
    if get_origin(hint) is tuple:
        return _numba.types.Tuple([_SCALARS[part] for part in get_args(hint)])
    return _SCALARS[hint] if hint in _SCALARS else PlainArray(*layout_of(hint))
