"""The error of a life, from the same life on a mesh twice as coarse."""

from crackwake.growth.life import Life
from crackwake.notes import Note, caution, unsafe
from crackwake.shown_units import Text

_DOUBTFUL = 0.2


def roache_error(life: Life, coarse: Life, scatter: float) -> float:
    """Roache's index for two meshes, of second order and with a safety factor of three, is just the change.

    Like meshes differ by a share `scatter` of the life, which two that happen to agree would hide.
    """
    return abs(life.cycles - coarse.cycles) + scatter * life.cycles


def mesh_doubts(life: Life, coarse: Life | None, key: str) -> list[Note]:
    """`coarse` is None if its run failed, and `key` is what refines the mesh."""
    if coarse is None:
        return [
            caution(
                "mesh-error-unknown",
                "The run on a mesh twice as coarse failed, so this life has no estimate of its mesh error. "
                "Raise {key}, and check with `crackwake converge`.",
                key=key,
            )
        ]
    arrests = (life.end == "arrest", coarse.end == "arrest")
    if all(arrests) or not (any(arrests) or abs(life.cycles - coarse.cycles) > _DOUBTFUL * life.cycles):
        return []
    return [
        unsafe(
            "mesh-dependent",
            "This answer depends strongly on the mesh. On a mesh twice as coarse {outcome}. Raise {key}, and "
            "check with `crackwake converge`.",
            outcome="the crack arrests" if arrests[1] else Text("the life is {n:,} cycles", n=coarse.cycles),
            key=key,
        )
    ]
