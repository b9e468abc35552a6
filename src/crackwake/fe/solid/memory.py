"""Refusing a solid model that would not fit in memory, before it is meshed."""

import os

from crackwake.errors import InputError
from crackwake.memory import memory_limit
from crackwake.meshing.front import Front
from crackwake.meshing.solid import Block, estimate_unknowns
from crackwake.parallel.launchers import launched_tasks


def machine_memory() -> float:
    """In bytes: the machine's, or what a limit on the process, its container or its job leaves."""
    return memory_limit().usable


def needed_memory(unknowns: int, nodes: int = 1) -> float:
    """In bytes: the libraries, the arrays at the Gauss points, and the factor, which a job's `nodes` share."""
    return 4e8 + 4e3 * unknowns + 150 * float(unknowns) ** (4 / 3) / nodes


def check_memory(block: Block, front: Front) -> None:
    unknowns = estimate_unknowns(block, front)
    nodes = int(os.environ.get("SLURM_JOB_NUM_NODES", 1)) if (launched_tasks() or 1) > 1 else 1
    if (needed := needed_memory(unknowns, nodes)) > machine_memory():
        limit = memory_limit()
        needed += limit.size - limit.usable
        raise too_large(
            front, f"would have about {unknowns:,} unknowns and need {needed / 1e9:,.1f} GB of memory"
        )


def too_large(front: Front, what: str) -> InputError:
    return InputError(
        f"front.elements: the solid model {what}, and {memory_limit()}; give fewer than {front.elements} "
        "elements, or a larger crack or a narrower plate, or allow it more memory"
    )
