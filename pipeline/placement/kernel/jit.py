"""How the kernel is compiled."""

import ctypes
import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, get_type_hints

import llvmlite.binding
import numba
import platformdirs
from numba.extending import intrinsic, overload, register_jitable

from pipeline.placement.kernel import cache_files
from pipeline.placement.kernel.structs import CHECK_BOUNDS, call_pointer, call_symbol, numba_type

Function = TypeVar("Function", bound=Callable[..., Any])

INLINE = {"error_model": "numpy", "forceinline": True}  # NumPy's error model does not check divisors
C_FUNCTIONS: list[Callable[..., Any]] = []  # as they are defined, so each comes after those that it calls
_loaded: list[Any] = []  # their machine code lives as long as these do
_entries: dict[Callable[..., Any], Any] = {}
_parts: dict[str, list[tuple[Callable[..., Any], ctypes.c_void_p]]] = defaultdict(list)
_loading = Lock()
STUDENTS, RIVALS = "students", "rivals"  # the optional parts
COMPILING = "Compiling the search for this machine. This happens once, and takes about a minute."
COMPILING_MORE = "This term needs a further part of the search, which is also compiled once."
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
    _call_through(function, partial(call_symbol, symbol=_symbol(function)))
    return function


def optional(part: str) -> Callable[[Function], Function]:
    """As `compiled`, for code that only some terms use. It must not be called before `load_part(part)`.

    Its callers read its address from a variable, so they can be compiled, and run, without it.
    """

    def declare(function: Function) -> Function:
        address = ctypes.c_void_p()
        _parts[part].append((function, address))
        llvmlite.binding.add_symbol(_symbol(function), ctypes.addressof(address))
        _call_through(function, partial(call_pointer, symbol=_symbol(function)))
        return function

    return declare


def _call_through(function: Callable[..., Any], emit_call: Callable[..., Any]) -> None:
    """Have compiled code call the function in this way."""
    signature = _signature(function)
    gives_a_number = signature.return_type != numba.types.void

    @intrinsic
    def call(context: Any, arguments: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
            values = [builder.extract_value(args[0], i) for i in range(len(signature.args))]
            result = emit_call(builder, values=values, gives_a_number=gives_a_number)
            return result if gives_a_number else None

        return signature.return_type(numba.types.Tuple(signature.args)), emit

    overload(function, strict=False, jit_options=INLINE)(lambda *types: lambda *arguments: call(arguments))


def _signature(function: Callable[..., Any]) -> Any:
    hints = get_type_hints(function)
    result = numba.types.void if hints.pop("return") is type(None) else numba.int64
    return result(*map(numba_type, hints.values()))


def _symbol(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}"


@cache
def cache_folder(kernel: Path, part: str = "") -> Path:
    """One folder for each state of a kernel's sources, as Numba misses changes in a callee's file."""
    shared = [Path(__file__).parent / name for name in SHARED_FILES]
    paths = [*sorted({*kernel.rglob("*.py"), *kernel.parent.glob("parameters.py")}), *shared]
    machine = (numba.__version__, llvmlite.binding.get_host_cpu_name(), CHECK_BOUNDS, str(kernel), part)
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


def load_part(part: str, notify: Callable[[str], None]) -> None:
    """The `optional` functions of this name, once their kernel is loaded."""
    with _loading:
        if missing := [(function, address) for function, address in _parts[part] if not address]:
            folder = cache_folder(Path(__file__).parent, part)
            _through_cache(folder, partial(_load_optional, missing), partial(notify, COMPILING_MORE))


def load(function: Function, notify: Callable[[str], None]) -> Function:
    """An entry point, from the cache or compiled now. It runs without the GIL."""
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    return _through_cache(folder, partial(_load_kernel, function), partial(notify, COMPILING))


def _through_cache(folder: Path, make: Callable[[], Any], announce: Callable[[], None]) -> Any:
    """Processes that start together take turns, so that only the first compiles."""
    # Our loops run a handful of times each, so vectorising them only adds set-up.
    with _configured(CACHE_DIR=str(folder), LOOP_VECTORIZE=0):
        if not cache_files.is_sound(folder):
            announce()
            with cache_files.locked(folder):
                if not cache_files.is_sound(folder):
                    cache_files.clear(folder)
                    made = make()
                    cache_files.seal(folder)
                    return made
        return make()


def _address_of(function: Callable[..., Any]) -> int:
    _loaded.append(numba.cfunc(_signature(function), cache=True, error_model="numpy")(function))
    return int(_loaded[-1].address)


def _load_kernel(function: Function) -> Function:
    kernel = function.__module__.rpartition(".")[0] + "."
    for callee in (one for one in C_FUNCTIONS if one.__module__.startswith(kernel)):
        llvmlite.binding.add_symbol(_symbol(callee), _address_of(callee))
    return numba.njit(_signature(function), cache=True, nogil=True, error_model="numpy")(function)


def _load_optional(functions: list[tuple[Callable[..., Any], ctypes.c_void_p]]) -> None:
    addresses = [_address_of(function) for function, _ in functions]
    for (_, variable), address in zip(functions, addresses, strict=True):
        variable.value = address
