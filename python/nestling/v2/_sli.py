"""The few SLI commands that scripts use beside PyNEST. There is no interpreter."""

import math
import numbers
import re
from typing import Any

from .. import NESTErrors
from .._console import VerbosityLevel
from .._info import get_verbosity, set_verbosity
from .._kernel import kernel
from ..NESTErrors import BadParameterValue, KernelException

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_LEVELS = {f"M_{level.name}": int(level) for level in VerbosityLevel}
_stack: list[Any] = []


def _lambert_w_minus_1(x: float) -> float:
    """The w <= -1 with w exp(w) = x."""
    if not isinstance(x, numbers.Real) or not -math.exp(-1) - 1e-15 <= x < 0:
        raise BadParameterValue(f"LambertWm1 needs a number from -1/e up to 0, got {x!r}")
    # With u = -1 - w, the equation is u - log(1 + u) = excess. That is convex, so Newton's method descends to the root.
    excess = -1 - math.log(-x)
    if excess <= 0:
        return -1.0
    u = excess + math.sqrt(2 * excess)
    while 0 < (lower := u - (u - math.log1p(u) - excess) * (1 + u) / u) < u:
        u = lower
    return -1 - u


def _execute(code: str, stack: list[Any]) -> None:
    words = code.replace(";", " pop ").split()
    commands = ("LambertWm1", "clear", "memory_thisjob", "pop", "setverbosity", "verbosity")
    for word in words:
        if not (word in commands or word in _LEVELS or _NUMBER.fullmatch(word)):
            raise NESTErrors.NotImplemented(
                f"NEST 2 has an SLI interpreter, but nestling does not, and cannot run {word!r} in {code!r}. "
                f"It knows only numbers, the levels of verbosity, and {', '.join(commands)}"
            )
    for word in words:
        match word:
            case "LambertWm1":
                stack.append(_lambert_w_minus_1(_pop(stack, word)))
            case "clear":
                stack.clear()
            case "memory_thisjob":
                stack.append(kernel.get_kernel_value("memory_size"))
            case "pop":
                _pop(stack, word)
            case "setverbosity":
                set_verbosity(_pop(stack, word))
            case "verbosity":
                stack.append(get_verbosity())
            case _ if word in _LEVELS:
                stack.append(_LEVELS[word])
            case _:
                stack.append(int(word) if word.lstrip("+-").isdigit() else float(word))


def _pop(stack: list[Any], command: str) -> Any:
    if not stack:
        raise KernelException(f"StackUnderflow: {command} needs a value, but the SLI stack is empty")
    return stack.pop()


def sli_push(value: Any) -> None:
    """Put a value on the stack."""
    _stack.append(value)


def sli_pop() -> Any:
    """Take the top value off the stack."""
    return _pop(_stack, "sli_pop")


def sli_run(code: str) -> None:
    """Run commands on the stack, such as "M_WARNING setverbosity" or "LambertWm1"."""
    _execute(code, _stack)


def sli_func(code: str, *args: Any, litconv: bool = False) -> Any:
    """Run commands on `args`, and return what they leave: None, a value or a tuple."""
    stack = list(args)
    _execute(code, stack)
    return tuple(stack) if len(stack) > 1 else stack[0] if stack else None
