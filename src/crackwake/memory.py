"""How much memory this process may have, and one message for every way in which it runs out."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from crackwake.errors import AnalysisError, CrackwakeError

try:
    import resource
except ImportError:  # Windows
    resource = None  # type: ignore[assignment]

_PROCESS, _GROUPS = Path("/proc/self"), Path("/sys/fs/cgroup")
_LARGEST_LIBRARY = 2e8  # bytes
# As the loader, C++, SuperLU, PETSc and Python's threads put it.
_NO_MEMORY = re.compile(
    r"failed to map segment|cannot map zero-fill|cannot allocate memory|bad_alloc|malloc fails|not enough memory"
    r"|out of memory|can't start new thread",
    re.IGNORECASE,
)


class OutOfMemoryError(AnalysisError, MemoryError):
    """The work needs more memory than this process may have."""


class Limit(NamedTuple):
    """`usable` is what is left of `size`, in bytes, after address space that is reserved and not filled."""

    usable: float
    size: float
    source: str

    def __str__(self) -> str:
        return f"{self.source} {self.size / 1e9:.3g} GB"


def memory_limit() -> Limit:
    """The tightest of the machine's memory and the limits of the process, its container and its job."""
    limits = [Limit(size, size, source) for size, source in _shared_limits()]
    if resource is not None:
        for kind, used, flag in ((resource.RLIMIT_AS, "VmSize", "v"), (resource.RLIMIT_DATA, "VmData", "d")):
            if (size := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                reserved = max(_status(used) - _status("VmRSS"), 0)
                limits.append(Limit(size - reserved, size, f"`ulimit -{flag}` allows this process"))
    return min(limits, default=Limit(float("inf"), float("inf"), "this machine has"))


def _shared_limits() -> Iterator[tuple[float, str]]:
    with suppress(AttributeError, ValueError, OSError):
        yield os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), "this machine has"
    for path in _group_files():
        with suppress(OSError, ValueError):
            yield int(path.read_text(encoding="ascii")), "this job or container is allowed"
    with suppress(ValueError):
        node, core, cores = (
            int(os.environ.get(f"SLURM_{name}", 0)) for name in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE")
        )
        if megabytes := node or core * cores:  # zero asks for all that the node has
            yield megabytes * 2**20, "Slurm's --mem allows this job"


def _group_files() -> Iterator[Path]:
    """Of this process's control group and all above it, in either version. A job's limit is on one above."""
    lines = ["0::/", "0:memory:/"]
    with suppress(OSError):
        lines += (_PROCESS / "cgroup").read_text(encoding="utf-8").splitlines()
    for _, controllers, group in (line.split(":", 2) for line in lines):
        for folder in (own := Path(group.lstrip("/")), *own.parents):
            if not controllers:
                yield _GROUPS / folder / "memory.max"
            elif "memory" in controllers.split(","):
                yield _GROUPS / "memory" / folder / "memory.limit_in_bytes"


def _status(name: str) -> int:
    """In bytes, and zero where the system does not tell."""
    with suppress(OSError):
        if found := re.search(rf"{name}:\s*(\d+) kB", (_PROCESS / "status").read_text("ascii", "replace")):
            return 1024 * int(found[1])
    return 0


def lacked_memory(error: BaseException | None) -> bool:
    """Whether an error, or one that led to it, is a failed allocation."""
    if error is None:
        return False
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    if isinstance(error, SystemError) and _status("VmPeak") > memory_limit().size - _LARGEST_LIBRARY:
        return True  # compiled code that got no memory, and did not say so
    # Our own messages may quote the user's text.
    said = not isinstance(error, CrackwakeError) and _NO_MEMORY.search(str(error))
    return bool(said) or lacked_memory(error.__cause__ if error.__suppress_context__ else error.__context__)


@contextmanager
def naming_memory(remedy: str = "") -> Iterator[None]:
    """Turn a failed allocation into an OutOfMemoryError, whatever a library has made of it."""
    try:
        yield
    except OutOfMemoryError:
        raise
    except Exception as error:
        if lacked_memory(error):
            remedies = ", or ".join(filter(None, ["Allow it more", remedy]))
            raise OutOfMemoryError(f"memory ran out: {memory_limit()}. {remedies}") from error
        raise
