"""Many arrays that travel through kernels as one pointer.

numba passes a tuple of arrays by value, seven words for each, and checks the type of each at every
call from Python. For a workspace that took longer than most moves, and most of the compile time.
In a kernel, a bundle's arrays are flat tables: they offer `table[i]` and `len(table)`, and check
neither bounds nor the sign of an index.
"""

from __future__ import annotations

import hashlib
import inspect
import operator
from typing import Annotated, Any, ClassVar, NoReturn, TypeAlias

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
    unbox,
)
from numpy.typing import NDArray

_WORD = ir.IntType(64)


Records: TypeAlias = NDArray[Any]
Flags: TypeAlias = Annotated[NDArray[np.bool_], np.bool_]
Floats: TypeAlias = Annotated[NDArray[np.float64], np.float64]
Ints: TypeAlias = Annotated[NDArray[Any], np.int32]


def record(ints: str = "", floats: str = "") -> np.dtype[Any]:
    fields = [(name, "i8") for name in ints.split()] + [(name, "f8") for name in floats.split()]
    return np.dtype(fields, align=True)


class Bundle:
    """A subclass declares its arrays as `name: Annotated[NDArray[...], dtype]`.

    They may be changed in place, but never replaced.
    """

    _dtypes: ClassVar[dict[str, Any]]
    _numba_type_: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        hints = inspect.get_annotations(cls, eval_str=True)
        cls._dtypes = {name: np.dtype(hint.__metadata__[0]) for name, hint in hints.items()}
        tables = {name: Table(from_dtype(dtype)) for name, dtype in cls._dtypes.items()}
        cls._numba_type_ = _BundleType(cls.__name__, tables)

    def __init__(self, **contents: NDArray[Any] | int) -> None:
        """Each is an array, or the length of one to fill with zeros."""
        for name, dtype in self._dtypes.items():
            given = contents[name]
            make: Any = np.zeros if isinstance(given, int) else np.ascontiguousarray
            array = make(given, dtype)
            vars(self)[name] = array if array.flags.writeable else array.copy()
        words = np.array([(a.ctypes.data, a.size) for a in vars(self).values()], np.uint64)
        vars(self).update(_words=words, _address=words.ctypes.data)

    def __setattr__(self, name: str, _: object) -> None:
        raise AttributeError(f"kernels hold the address of {name}; change it in place")

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} holds addresses, so it cannot be copied")


class Table(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Table({dtype})")


class _BundleType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, tables: dict[str, Table]) -> None:
        self.tables = tables
        super().__init__(f"{name}_{hashlib.sha256(repr(tables).encode()).hexdigest()[:12]}")


class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    """A bundle points to its tables, and a table to its address and length."""

    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, kind: _BundleType, name: str) -> Table | None:
        return kind.tables.get(name)


def _type_len(table: Any) -> Any:
    return types.int64 if isinstance(table, Table) else None


def _type_get(table: Any, index: Any) -> Any:
    return table.dtype(table, types.int64) if isinstance(table, Table) else None


def _type_set(table: Any, index: Any, item: Any) -> Any:
    return types.none(table, types.int64, table.dtype) if isinstance(table, Table) else None


def _word(builder: Any, table: Any, at: int) -> Any:
    word = builder.load(builder.gep(table, [_WORD(at)]))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


def data_of(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Code for the address of the first item of a table or an array."""
    if not isinstance(kind, Table):
        return context.make_array(kind)(context, builder, value).data
    return builder.inttoptr(
        _word(builder, value, 0), context.get_data_type(kind.dtype).as_pointer()
    )


def _get(context: Any, builder: Any, call: Any, values: Any) -> Any:
    item = builder.gep(data_of(context, builder, call.args[0], values[0]), [values[1]])
    return context.unpack_value(builder, call.return_type, item)


def _set(context: Any, builder: Any, call: Any, values: Any) -> Any:
    item = builder.gep(data_of(context, builder, call.args[0], values[0]), [values[1]])
    context.pack_value(builder, call.args[2], values[2], item)
    return context.get_dummy_value()


def _table(_: Any, builder: Any, kind: _BundleType, bundle: Any, name: str) -> Any:
    return builder.gep(bundle, [_WORD(2 * list(kind.tables).index(name))])


def _unbox(_: Any, bundle: Any, code: Any) -> Any:
    address = code.pyapi.object_getattr_string(bundle, "_address")
    pointer = code.builder.bitcast(code.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    code.pyapi.decref(address)
    return NativeValue(pointer)


register_model(Table)(_Pointer)
register_model(_BundleType)(_Pointer)
infer_getattr(_Attributes)
type_callable(len)(lambda _: _type_len)
type_callable(operator.getitem)(lambda _: _type_get)
type_callable(operator.setitem)(lambda _: _type_set)
lower_builtin(len, Table)(lambda _, builder, __, values: _word(builder, values[0], 1))
lower_builtin(operator.getitem, Table, types.int64)(_get)
lower_builtin(operator.setitem, Table, types.int64, types.Any)(_set)
lower_getattr_generic(_BundleType)(_table)
unbox(_BundleType)(_unbox)
