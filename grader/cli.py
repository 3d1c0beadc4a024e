"""The entry point. Installed `grader` scripts name this module, so it stays where it is."""

from grader.interfaces.cli import main

__all__ = ["main"]
