"""The check that a library still has the private names on which kntui's fast paths rely.

A module that uses such names checks them when it is imported. If the import fails, its caller warns once and uses the
library's public interface instead.
"""

import inspect
import warnings


class SlowerFallback(UserWarning):
    """The warning that a library lacks a private name, so that kntui works more slowly but gives the same results."""


def require(owner: type, *names: str) -> None:
    """Raise ImportError unless each name is an attribute of the class, or an attribute that its methods use."""
    methods = [member for base in owner.__mro__ for member in vars(base).values() if inspect.isfunction(member)]
    known = set(dir(owner)).union(*(method.__code__.co_names for method in methods))
    for name in names:
        if name not in known:
            raise ImportError(f"{owner.__name__} has no {name}")


def warn_of_fallback(library: str, effect: str) -> None:
    message = f"This version of {library} lacks a part that kntui uses for speed, so {effect}. Results are the same."
    warnings.warn(f"{message} Update kntui, or install an older {library}.", SlowerFallback, stacklevel=2)
