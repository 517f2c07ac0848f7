"""What the adapter remembers beside the kernel, until the next ResetKernel."""

import dataclasses

from .._kernel import kernel
from .._missing import lacks
from ..NESTErrors import NewModelNameExists
from ._recorder import Recorder
from ._recorder_options import Options, default_options
from ._types import Status

RENAMED_MODELS = {"iaf_neuron": "iaf_psc_alpha", "iaf_tum_2000": "iaf_psc_exp_htum", "spike_detector": "spike_recorder"}
#: These are not listed, and a script may give their names to its own models.
LATER_MODELS = frozenset(("iaf_psc_exp_htum", "spike_recorder", "spike_train_injector"))
_OLD_DEFAULTS: dict[str, Status] = {
    "izhikevich": {"U_m": 0.0},
    "noise_generator": {"dt": 1.0},
    "quantal_stp_synapse": {"tau_fac": 10.0},
}
# The kernel knows which of NEST 3's models it lacks. These were gone by then.
_MISSING_MODELS = {
    "subnet": "subnets",
    **dict.fromkeys(("topology_layer_free", "topology_layer_grid"), "spatial networks"),
    **dict.fromkeys(
        ("iaf_psc_alpha_canon", "iaf_psc_alpha_presto", "iaf_psc_delta_canon"), "neurons with precise spike times"
    ),
    **dict.fromkeys(
        ("aeif_cond_alpha_RK5", "pp_pop_psc_delta", "stdp_dopamine_synapse", "stdp_facetshw_synapse_hom"), "this model"
    ),
}


@dataclasses.dataclass
class Model:
    name: str
    kernel_name: str
    kind: str  # The built-in model that it is, or is a copy of.
    options: Options | None  # For recorders.


class Ledger:
    def __init__(self) -> None:
        self.generation = kernel.generation()
        self.models: dict[str, Model] = {}
        self.models_by_kernel_name: dict[str, Model] = {}
        self.recorders: dict[int, Recorder] = {}
        #: The recorders that need work before and after each run.
        self.attended: dict[int, Recorder] = {}
        self.kernel_settings: Status = {}
        self.default_seed: int = kernel.get_kernel_value("rng_seed")
        self.numpy_streams = 0
        #: Numbers the kernel's groups of connections, for the ports of connection ids.
        self.connection_groups: dict[int, int] = {}
        for name, present in RENAMED_MODELS.items():
            self._add(Model(name, self._free_name(name), name, default_options(name)), present, {})
        for name, values in _OLD_DEFAULTS.items():
            kernel.set_defaults(name, values)

    @staticmethod
    def _free_name(name: str) -> str:
        return f"{name} (NEST 2)" if name in kernel.get_kernel_value("node_models") else name

    def _add(self, model: Model, original: str, values: Status) -> None:
        kernel.copy_model(original, model.kernel_name, values)
        self.models[model.name] = self.models_by_kernel_name[model.kernel_name] = model

    def copy(self, original: Model, name: str, values: Status, options: Options | None) -> None:
        # NEST 2.14 dropped iaf_neuron, and scripts for later versions bring it back as a copy.
        is_spare = name == "iaf_neuron" and self.models[name].kernel_name == name
        if name in self.models and not is_spare:
            raise NewModelNameExists(f'CopyModel: there is a model "{name}" already')
        kernel_name = self._free_name(name) if is_spare or name in LATER_MODELS else name
        self._add(Model(name, kernel_name, original.kind, options), original.kernel_name, values)

    def model(self, name: str) -> Model:
        """The model that a script calls `name`. The kernel reports a name that it does not know."""
        if not isinstance(name, str):
            raise TypeError(f"a model is given by its name, got {name!r}")
        if name in self.models:
            return self.models[name]
        if name in _MISSING_MODELS:
            raise lacks(_MISSING_MODELS[name], name)
        return self.model_in_kernel(name)

    def model_in_kernel(self, name: str) -> Model:
        if name not in self.models_by_kernel_name:
            if name not in kernel.get_kernel_value("node_models") + kernel.get_kernel_value("synapse_models"):
                return Model(name, name, name, None)
            kind = kernel.get_defaults(name).get("type_id", name)
            self.models_by_kernel_name[name] = Model(name, name, kind, default_options(kind))
        return self.models_by_kernel_name[name]

    def configure(self, recorder: Recorder, options: Options) -> None:
        recorder.configure(options)
        self.recorders[recorder.id] = recorder
        if options.is_plain():
            self.attended.pop(recorder.id, None)
        else:
            self.attended[recorder.id] = recorder


_current: Ledger | None = None


def ledger() -> Ledger:
    """Begins on first use, so that merely importing the adapter leaves the kernel alone."""
    global _current
    if _current is None or _current.generation != kernel.generation():
        _current = Ledger()
    return _current
