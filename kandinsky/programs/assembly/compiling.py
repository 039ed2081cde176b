"""Functions on integers and arrays of them, compiled by Numba as their annotations say."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin

import numba

from kandinsky.plane import Ints

_F = TypeVar("_F", bound=Callable[..., object])

Line = Annotated[Ints, numba.int64[::1]]
Lines = Annotated[Ints, numba.int64[:, ::1]]
Places = Annotated[Ints, numba.int32[::1]]


def compiled(function: _F) -> _F:
    """Compiling takes seconds, so the code is kept on disk where there is a folder for it."""
    signature = tuple(_type(v) for name, v in function.__annotations__.items() if name != "return")
    # Only compiled code calls a private function.
    private = function.__name__.startswith("_")
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": private}
    try:
        return cast(_F, numba.njit(signature, cache=True, **options)(function))
    except RuntimeError:
        return cast(_F, numba.njit(signature, **options)(function))


def _type(annotation: Any) -> Any:
    if get_origin(annotation) is tuple:
        return numba.types.Tuple([_type(part) for part in get_args(annotation)])
    return numba.int64 if annotation is int else annotation.__metadata__[0]
