"""What the package raises."""


class MoaError(Exception):
    """A run failed, or the executable is missing."""


class InputError(MoaError, ValueError):
    """A bad case, or a directory that does not hold what was asked for."""


class MoaWarning(UserWarning):
    """What a command would print beside its result, such as why a point was refused."""


class NoData(MoaError):
    """The run cannot support this figure or quantity. The message says why."""
