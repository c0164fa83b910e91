"""Every error that ordex raises on purpose."""


class OrdexError(Exception):
    """The root of ordex's exceptions."""


class InputError(OrdexError, ValueError):
    """The data or an option cannot be used. The message names the cause and the way out."""


class PrecisionError(OrdexError, ArithmeticError):
    """The digits asked for could not be confirmed, so none are given."""
