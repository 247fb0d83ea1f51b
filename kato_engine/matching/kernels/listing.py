"""Teaches numba to pass a named tuple of arrays as one pointer.

By value, the forty arrays of a call are three hundred words, and compiling takes several times as long.
A *listing* holds two numbers for each array: its address and its length.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate

from kato_engine.matching.arrays import layouts_of
from kato_engine.matching.kernels.plain_array import WORD, PlainArray

_extending: Any = extending
_Type: Any = types.Type
_AttributeTemplate: Any = AttributeTemplate


class Listing(_Type):  # type: ignore[misc]
    def __init__(self, named_tuple: type) -> None:
        owner, layouts = named_tuple.__name__, layouts_of(named_tuple)
        self.arrays = {name: PlainArray(*layout, f"{owner}.{name}") for name, layout in layouts.items()}
        super().__init__(name=owner)


class _Attributes(_AttributeTemplate):  # type: ignore[misc]
    key = Listing

    def generic_resolve(self, listing: Listing, name: str) -> Any:
        return listing.arrays.get(name)


def _read_array(context: Any, builder: Any, listing: Listing, pointer: Any, name: str) -> Any:
    """Returns the address of the array's own two numbers, which is how a PlainArray is passed."""
    words = builder.bitcast(pointer, WORD.as_pointer())
    entry = builder.gep(words, [WORD(2 * list(listing.arrays).index(name))])
    return builder.bitcast(entry, ir.IntType(8).as_pointer())


_extending.register_model(Listing)(_extending.models.OpaqueModel)
_extending.infer_getattr(_Attributes)
_extending.lower_getattr_generic(Listing)(_read_array)
