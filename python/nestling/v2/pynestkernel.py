"""The types that scripts took from NEST 2's extension module, which was also known as `nest.kernel`."""

from .. import NESTError, NESTErrors
from ._types import SLILiteral

__all__ = ["NESTError", "NESTErrors", "SLILiteral"]
