"""Teaches numba a row of LANES numbers that is worked on as one value, so the processor does them at once."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types

from kato_engine.matching.arrays import LANES
from kato_engine.matching.kernels.plain_array import WORD, alias_tag, item_pointer

_extending: Any = extending
_Type: Any = types.Type
_VECTOR = ir.VectorType(WORD, LANES)
_INSTRUCTIONS = {
    operator.add: "add",
    operator.and_: "and_",
    operator.or_: "or_",
    operator.xor: "xor",
    operator.rshift: "lshr",  # without a sign
}


class _Lanes(_Type):  # type: ignore[misc]
    pass


_LANES = _Lanes(name="Lanes")
_extending.register_model(_Lanes)(
    lambda manager, own: _extending.models.PrimitiveModel(manager, own, _VECTOR)
)


def _row_pointer(context: Any, builder: Any, array: Any, entry: Any, row: Any) -> Any:
    index = context.make_tuple(builder, array.index, (row, WORD(0)))
    return builder.bitcast(item_pointer(context, builder, array, entry, index), _VECTOR.as_pointer())


def _read_row(_: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        lanes = builder.load(_row_pointer(context, builder, array, *values), align=8, typ=_VECTOR)
        lanes.set_metadata("tbaa", alias_tag(builder.module, array))
        return lanes

    return _LANES(array, types.int64), generate


def _write_row(_: Any, array: Any, row: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        store = builder.store(values[2], _row_pointer(context, builder, array, *values[:2]), align=8)
        store.set_metadata("tbaa", alias_tag(builder.module, array))

    return types.none(array, types.int64, _LANES), generate


def _in_every_lane(_: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        lanes = _VECTOR(None)
        for lane in range(LANES):
            lanes = builder.insert_element(lanes, values[0], WORD(lane))
        return lanes

    return _LANES(types.int64), generate


def _declare(function: Callable[..., Any], instruction: str) -> None:
    _extending.type_callable(function)(lambda _: lambda a, b: _LANES if a == b == _LANES else None)
    _extending.lower_builtin(function, _Lanes, _Lanes)(
        lambda context, builder, signature, values: getattr(builder, instruction)(*values)
    )


read_row, write_row, in_every_lane = map(_extending.intrinsic, (_read_row, _write_row, _in_every_lane))
for _function, _instruction in _INSTRUCTIONS.items():
    _declare(_function, _instruction)
