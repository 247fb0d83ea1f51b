"""Teaches numba to pass a named tuple of arrays as one pointer.

By value, the forty arrays of a call are three hundred words, and compiling takes several times as long.
A *listing* holds three numbers for each array: its address, rows and columns.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate

from kato_engine.matching.arrays import layouts_of

_WORD = ir.IntType(64)
_extending: Any = extending
_Type: Any = types.Type
_AttributeTemplate: Any = AttributeTemplate


def array_type(item: str, dimensions: int) -> Any:
    return types.Array(getattr(types, item), dimensions, "C")


class Listing(_Type):  # type: ignore[misc]
    def __init__(self, named_tuple: type) -> None:
        self.arrays = {name: array_type(*layout) for name, layout in layouts_of(named_tuple).items()}
        super().__init__(name=named_tuple.__name__)


class _Attributes(_AttributeTemplate):  # type: ignore[misc]
    key = Listing

    def generic_resolve(self, listing: Listing, name: str) -> Any:
        return listing.arrays.get(name)


def _read_array(context: Any, builder: Any, listing: Listing, pointer: Any, name: str) -> Any:
    kind, first = listing.arrays[name], 3 * list(listing.arrays).index(name)
    words = builder.bitcast(pointer, _WORD.as_pointer())
    address, *shape = (builder.load(builder.gep(words, [_WORD(first + k)])) for k in range(1 + kind.ndim))
    for word in (address, *shape):
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    item_size = _WORD(kind.dtype.bitwidth // 8)
    strides = [builder.mul(shape[1], item_size), item_size] if kind.ndim == 2 else [item_size]
    array = context.make_array(kind)(context, builder)
    data = builder.inttoptr(address, array.data.type)
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=item_size, meminfo=None)
    return array._getvalue()


_extending.register_model(Listing)(_extending.models.OpaqueModel)
_extending.infer_getattr(_Attributes)
_extending.lower_getattr_generic(Listing)(_read_array)
