"""An interference fit that yields the bore, as a residual step. Importing this needs no FE library."""

from dataclasses import dataclass

HELD = "the fit, with the pin in"
"""The stage before the last, which is the same less its elastic part."""


@dataclass(frozen=True)
class Fit:
    """A diametral interference in mm, and the share of its radius that the pin gives under 1 MPa."""

    interference: float
    compliance: float
