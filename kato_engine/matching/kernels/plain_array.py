"""The kernels' arrays as numba sees them: they can be indexed and measured, and nothing else.

numba's own arrays test every index for a sign and may overlap, so that each write forces all values to be
read again. These have a fixed number of columns, take no negative index, and tell LLVM that none overlap.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typeconv.castgraph import Conversion
from numba.core.typing import templates

from kato_engine.matching.machine_code import checks_bounds

WORD = ir.IntType(64)
_extending: Any = extending
_templates: Any = templates
_cgutils: Any = cgutils
_types: Any = types


class PlainArray(_types.Type):  # type: ignore[misc]
    """Without columns it has one dimension. Without a field's name it stands for any array of its layout."""

    def __init__(self, item: str, columns: int, field: str = "") -> None:
        self.item, self.columns, self.field = getattr(types, item), columns, field
        self.value = types.float64 if item == "float64" else types.int64
        super().__init__(name=f"PlainArray({item}, {columns}, {field})")

    def can_convert_to(self, context: Any, other: Any) -> Any:
        alike = isinstance(other, PlainArray) and (other.item, other.columns) == (self.item, self.columns)
        return Conversion.safe if alike and not other.field else None

    @property
    def index(self) -> Any:
        return _types.UniTuple(types.int64, 2) if self.columns else types.int64


class _Reading(_templates.AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, _: Any) -> Any:
        array = arguments[0]
        return array.value(array, array.index) if isinstance(array, PlainArray) else None


class _Writing(_templates.AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, _: Any) -> Any:
        array = arguments[0]
        return types.none(array, array.index, array.value) if isinstance(array, PlainArray) else None


class _Measuring(_templates.AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, _: Any) -> Any:
        return types.int64(arguments[0]) if isinstance(arguments[0], PlainArray) else None


def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    item = builder.load(item_pointer(context, builder, array, *values))
    item.set_metadata("tbaa", alias_tag(builder.module, array))
    return context.cast(builder, item, array.item, array.value)


def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    item = context.cast(builder, values[2], array.value, array.item)
    store = builder.store(item, item_pointer(context, builder, array, *values[:2]))
    store.set_metadata("tbaa", alias_tag(builder.module, array))
    return context.get_dummy_value()


def _measure(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _listed(builder, values[0], 1)


def _listed(builder: Any, entry: Any, position: int) -> Any:
    """Reads the address (0) or the length (1) from an array's entry in its listing."""
    word = builder.load(builder.gep(builder.bitcast(entry, WORD.as_pointer()), [WORD(position)]))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


def item_pointer(context: Any, builder: Any, array: PlainArray, entry: Any, index: Any) -> Any:
    row, column = _cgutils.unpack_tuple(builder, index) if array.columns else (index, WORD(0))
    width = WORD(array.columns or 1)
    if checks_bounds():
        for position, end in ((row, _listed(builder, entry, 1)), (column, width)):
            with builder.if_then(builder.icmp_unsigned(">=", position, end), likely=False):
                trap = ir.FunctionType(ir.VoidType(), [])
                builder.call(_cgutils.get_or_insert_function(builder.module, trap, "llvm.trap"), [])
    data = builder.inttoptr(_listed(builder, entry, 0), context.get_data_type(array.item).as_pointer())
    return builder.gep(data, [builder.add(builder.mul(row, width), column)], inbounds=True)


def alias_tag(module: Any, array: PlainArray) -> Any:
    """Places the array in LLVM's tree of what may overlap: below its item type, and apart from all others."""
    node = module.add_metadata(["kato"])
    for name in filter(None, (str(array.item), array.field)):
        node = module.add_metadata([name, node, WORD(0)])
    return module.add_metadata([node, node, WORD(0)])


_extending.register_model(PlainArray)(_extending.models.OpaqueModel)
_extending.lower_cast(PlainArray, PlainArray)(lambda context, builder, source, target, entry: entry)
_templates.infer_global(operator.getitem)(_Reading)
_templates.infer_global(operator.setitem)(_Writing)
_templates.infer_global(len)(_Measuring)
for _index in (types.Integer, types.UniTuple):
    _extending.lower_builtin(operator.getitem, PlainArray, _index)(_read)
    _extending.lower_builtin(operator.setitem, PlainArray, _index, types.Number)(_write)
_extending.lower_builtin(len, PlainArray)(_measure)
