"""Teaches numba to compile `jit.prefetch` to the processor's instruction."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from corpora.support.jit import prefetch

# The other arguments of LLVM's instruction.
_FOR_READING, _KEEP_CLOSE, _AS_DATA = (ir.Constant(ir.IntType(32), each) for each in (0, 3, 1))


def _emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    address = builder.bitcast(builder.gep(array.data, [arguments[1]]), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[ir.IntType(32)] * 3])
    instruction = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch")
    builder.call(instruction, [address, _FOR_READING, _KEEP_CLOSE, _AS_DATA])
    return context.get_dummy_value()


def _typed(context: Any, array: Any, item: Any) -> Any:
    return types.void(array, types.int64), _emit


_instruction = intrinsic(_typed)


def _prefetch_for(array: Any, item: Any) -> Callable[..., Any]:
    return lambda array, item: _instruction(array, item)


overload(prefetch, jit_options={"_nrt": False, "forceinline": True}, strict=False)(_prefetch_for)
