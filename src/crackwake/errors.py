"""The errors that reach a user as one message, with no traceback."""


class CrackwakeError(Exception):
    """Base of every error that crackwake raises on purpose."""

    exit_status = 1


class InputError(CrackwakeError, ValueError):
    """Bad input. The message names the file, the key or line, and the mend."""

    exit_status = 2


class AnalysisError(CrackwakeError):
    """Valid input whose analysis could not be finished."""
