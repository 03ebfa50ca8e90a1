"""The library's one error and one warning."""


class FisheryError(ValueError):
    """The input, or the model at these values, gives no answer. The message names the cause."""


class InputError(FisheryError):
    """A file, folder or name that cannot be used. The command line exits with status 2."""


class SearchWarning(UserWarning):
    """An answer comes from a search that may have missed something.

    Exact solving gave way to a numerical search, or the starts of an optimal path
    disagree, or a replay confirms the path only roughly.
    """
