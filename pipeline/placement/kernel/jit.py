"""How the kernel is compiled."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, get_type_hints

import llvmlite.binding
import numba
import platformdirs
from numba.extending import intrinsic, overload, register_jitable

from pipeline.placement.kernel import cache_files
from pipeline.placement.kernel.structs import CHECK_BOUNDS, call_symbol, numba_type

Function = TypeVar("Function", bound=Callable[..., Any])

INLINE = {"error_model": "numpy", "forceinline": True}  # NumPy's error model does not check divisors
C_FUNCTIONS: list[Callable[..., Any]] = []  # as they are defined, so each comes after those that it calls
_loaded: list[Any] = []  # their machine code lives as long as these do
_entries: dict[Callable[..., Any], Any] = {}
_loading = Lock()
SHARED_FILES = ("bits.py", "jit.py", "state.py", "structs.py", "../parameters.py")  # which every kernel reads


def inlined(function: Function) -> Function:
    """Kernel code that becomes part of its callers."""
    return register_jitable(**INLINE)(function)


def compiled(function: Function) -> Function:
    """Kernel code that is large or has many callers. It takes a struct and whole numbers.

    Numba optimises each function anew with all that it calls, which over the whole kernel takes minutes.
    So these are compiled once, as C functions, and their callers know only their symbols.
    """
    C_FUNCTIONS.append(function)
    signature = _signature(function)
    gives_a_number = signature.return_type != numba.types.void

    @intrinsic
    def call(context: Any, arguments: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
            values = [builder.extract_value(args[0], i) for i in range(len(signature.args))]
            result = call_symbol(builder, _symbol(function), values, gives_a_number)
            return result if gives_a_number else None

        return signature.return_type(numba.types.Tuple(signature.args)), emit

    overload(function, strict=False, jit_options=INLINE)(lambda *types: lambda *arguments: call(arguments))
    return function


def _signature(function: Callable[..., Any]) -> Any:
    hints = get_type_hints(function)
    result = numba.types.void if hints.pop("return") is type(None) else numba.int64
    return result(*map(numba_type, hints.values()))


def _symbol(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}"


@cache
def cache_folder(kernel: Path) -> Path:
    """One folder for each state of a kernel's sources, as Numba misses changes in a callee's file."""
    shared = [Path(__file__).parent / name for name in SHARED_FILES]
    paths = [*sorted({*kernel.rglob("*.py"), *kernel.parent.glob("parameters.py")}), *shared]
    machine = (numba.__version__, llvmlite.binding.get_host_cpu_name(), CHECK_BOUNDS, str(kernel))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in paths) + repr(machine).encode())
    root = vars(numba.config)["CACHE_DIR"] or platformdirs.user_cache_dir("semester-timetable")
    return cache_files.writable(Path(root, digest.hexdigest()[:16]))


@contextmanager
def _configured(**settings: object) -> Iterator[None]:
    """Numba's NUMBA_… settings, for our compilation alone."""
    before = {name: getattr(numba.config, name) for name in settings}
    vars(numba.config).update(settings)
    try:
        yield
    finally:
        vars(numba.config).update(before)


def load_once(function: Function, notify: Callable[[str], None]) -> Function:
    """The entry point of a kernel, which is the package that holds it. Threads may ask together."""
    with _loading:
        if function not in _entries:
            _entries[function] = load(function, notify)
    return _entries[function]


def load(function: Function, notify: Callable[[str], None]) -> Function:
    """An entry point, from the cache or compiled now. It runs without the GIL.

    Processes that start together take turns, so that only the first compiles.
    """
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    if not cache_files.is_sound(folder):
        notify("Compiling the search for this machine. This happens once, and takes under a minute.")
        with cache_files.locked(folder):
            if not cache_files.is_sound(folder):
                cache_files.clear(folder)
                entry = _through_cache(function, folder)
                cache_files.seal(folder)
                return entry
    return _through_cache(function, folder)


def _through_cache(function: Function, folder: Path) -> Function:
    # Our loops run a handful of times each, so vectorising them only adds set-up.
    with _configured(CACHE_DIR=str(folder), LOOP_VECTORIZE=0):
        kernel = function.__module__.rpartition(".")[0] + "."
        for callee in (one for one in C_FUNCTIONS if one.__module__.startswith(kernel)):
            _loaded.append(numba.cfunc(_signature(callee), cache=True, error_model="numpy")(callee))
            llvmlite.binding.add_symbol(_symbol(callee), _loaded[-1].address)
        return numba.njit(_signature(function), cache=True, nogil=True, error_model="numpy")(function)
