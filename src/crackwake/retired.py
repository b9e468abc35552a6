"""Released functions that the package itself no longer needs. `released.py` leads their old paths here."""


def shown_figure[T](figure: T) -> T:
    """A figure is drawn in the reader's units, so nothing is left to convert."""
    return figure
