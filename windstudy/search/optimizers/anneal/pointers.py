"""Bare pointers in place of arrays, within a kernel.

numba hands an array from one function to the next as seven numbers, and the annealer's model holds
some fifty arrays. With pointers it compiles in half the time, and tests no index for its sign.
"""

from typing import Any, TypeVar

from numba import types
from numba.extending import lower_builtin, type_callable

Tables = TypeVar("Tables")


def bare(tables: Tables) -> Tables:
    """Nested named tuples, in which compiled code sees each 1-D array as a pointer to its data.
    Those must be contiguous and outlive their use, and have no `len`, slices or negative places."""
    return tables


def _bare_type(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        return types.BaseTuple.from_types([_bare_type(each) for each in kind], kind.instance_class)
    is_flat = isinstance(kind, types.Array) and kind.ndim == 1 and kind.layout == "C"
    if not is_flat:
        return kind
    return types.CPointer(types.uint8 if kind.dtype == types.boolean else kind.dtype)


def _bare_value(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if _bare_type(kind) == kind:
        return value
    if isinstance(kind, types.Array):
        return context.make_array(kind)(context, builder, value).data
    parts = [
        _bare_value(context, builder, each, builder.extract_value(value, place))
        for place, each in enumerate(kind)
    ]
    return context.make_tuple(builder, _bare_type(kind), parts)


type_callable(bare)(lambda context: lambda tables: _bare_type(tables))
lower_builtin(bare, types.Any)(
    lambda context, builder, call, values: _bare_value(context, builder, call.args[0], values[0])
)
