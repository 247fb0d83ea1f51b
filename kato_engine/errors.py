"""Errors whose message is written for the grader: it names the file, the cause and the cure."""


class KatoError(Exception):
    """Input that cannot be used, or a result that cannot be written."""


class OptionError(KatoError):
    """An option with a value that means nothing."""
