"""The version number, which has a module of its own so that every layer may import it."""

__version__ = "1.4.0"
