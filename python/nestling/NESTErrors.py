"""The exception classes, under NEST's names."""  # noqa: N999

import builtins


class KernelException(Exception):
    """Base of all errors from the kernel; also known as `nest.NESTError`."""


class NotImplemented(KernelException, NotImplementedError):
    """NEST has this feature and nestling lacks it."""


class BadDelay(KernelException):
    """A delay is outside the range that the network allows."""


class BadParameter(KernelException):
    """An argument has a value that is not allowed."""


class BadParameterValue(KernelException):
    """An argument has a value that is not allowed."""


class BadProperty(KernelException):
    """A status value is not allowed."""


class DimensionMismatch(KernelException):
    """A list or collection has the wrong length."""


class DynamicModuleManagementError(KernelException):
    """An extension module could not be loaded."""


class GSLSolverFailure(KernelException):
    """The ODE solver could not take a step."""


class IOError(KernelException):
    """A file could not be opened, read or written."""


class IllegalConnection(KernelException):
    """These nodes cannot be connected by this synapse."""


class IncompatibleReceptorType(KernelException):
    """The receptor does not take this kind of input."""


class InexistentConnection(KernelException):
    """The connection does not exist, or no longer does."""


class NamingConflict(KernelException):
    """The name is taken."""


class NewModelNameExists(KernelException):
    """A model of this name exists."""


class NumericalInstability(KernelException):
    """The state of a neuron diverged."""


class TypeMismatch(KernelException):
    """A value has the wrong type."""


class UnaccessedDictionaryEntry(KernelException):
    """A dictionary has a key that its receiver does not know."""


class UndefinedName(KernelException):
    """There is no Parameter type of this name."""


class UnknownComponent(KernelException):
    """There is no model or recording backend of this name."""


class UnknownModelName(KernelException):
    """There is no node model of this name."""


class UnknownNode(KernelException):
    """There is no node with this id."""


class UnknownReceptorType(KernelException):
    """The target has no such receptor."""


class UnknownSynapseType(KernelException):
    """There is no synapse model of this name."""


# NEST's remaining classes, so that every `except` clause written for NEST is valid.
class BackendAlreadyRegistered(KernelException): ...


class BackendNotPrepared(KernelException): ...


class BackendPrepared(KernelException): ...


class DistributionError(KernelException): ...


class InternalError(KernelException): ...


class InvalidDefaultResolution(KernelException): ...


class InvalidTimeInModel(KernelException): ...


class KeyError(KernelException): ...


class LayerExpected(KernelException): ...


class LayerNodeExpected(KernelException): ...


class LocalNodeExpected(KernelException): ...


class MPIErrorCode(KernelException): ...


class MPIPortsFileMissing(KernelException): ...


class MPIPortsFileUnknown(KernelException): ...


class MUSICChannelAlreadyMapped(KernelException): ...


class MUSICChannelUnknown(KernelException): ...


class MUSICPortAlreadyPublished(KernelException): ...


class MUSICPortHasNoWidth(KernelException): ...


class MUSICPortUnconnected(KernelException): ...


class MUSICPortUnknown(KernelException): ...


class MUSICSimulationHasRun(KernelException): ...


class ModelInUse(KernelException): ...


class NoThreadSiblingsAvailable(KernelException): ...


class NodeWithProxiesExpected(KernelException): ...


class RangeCheck(KernelException): ...


class StepMultipleRequired(KernelException): ...


class TimeMultipleRequired(KernelException): ...


class UnexpectedEvent(KernelException): ...


class UnknownCompartment(KernelException): ...


class UnknownPort(KernelException): ...


class UnknownThread(KernelException): ...


class UnmatchedSteps(KernelException): ...


class UnsupportedEvent(KernelException): ...


def _class_of(kind: str) -> type[Exception]:
    """The class to raise for an error of the C++ kernel."""
    if kind == "KeyError":
        return builtins.KeyError
    found: type[Exception] = globals().get(kind, KernelException)
    return found
