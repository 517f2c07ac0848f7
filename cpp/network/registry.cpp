#include "nestling/network/registry.hpp"

#include "nestling/neurons/population.hpp"

namespace nestling {
namespace {

/// The models of NEST 3.10 that nestling lacks, each between spaces.
constexpr std::string_view lacking =
    " aeif_cond_alpha_astro aeif_cond_alpha_multisynapse aeif_cond_beta_multisynapse aeif_psc_delta_clopath"
    " amat2_psc_exp astrocyte_lr_1994 clopath_synapse cm_default cont_delay_synapse correlomatrix_detector"
    " correlospinmatrix_detector diffusion_connection eprop_iaf eprop_iaf_adapt eprop_iaf_adapt_bsshslm_2020"
    " eprop_iaf_bsshslm_2020 eprop_iaf_psc_delta eprop_iaf_psc_delta_adapt eprop_learning_signal_connection"
    " eprop_learning_signal_connection_bsshslm_2020 eprop_readout eprop_readout_bsshslm_2020 eprop_synapse"
    " eprop_synapse_bsshslm_2020 erfc_neuron gamma_sup_generator gap_junction gauss_rate_ipn gif_cond_exp"
    " gif_cond_exp_multisynapse gif_pop_psc_exp gif_psc_exp_multisynapse ginzburg_neuron glif_cond glif_psc"
    " glif_psc_double_alpha hh_cond_beta_gap_traub hh_cond_exp_traub hh_psc_alpha_clopath hh_psc_alpha_gap ht_neuron"
    " ht_synapse iaf_bw_2001 iaf_bw_2001_exact iaf_chs_2007 iaf_chxk_2008 iaf_cond_alpha_mc iaf_cond_beta"
    " iaf_cond_exp_sfa_rr iaf_psc_alpha_ps iaf_psc_delta_ps iaf_psc_exp_ps iaf_psc_exp_ps_lossless iaf_tum_2000"
    " ignore_and_fire jonke_synapse lin_rate_ipn lin_rate_opn mcculloch_pitts_neuron parrot_neuron_ps"
    " poisson_generator_ps pp_cond_exp_mc_urbanczik ppd_sup_generator rate_connection_delayed"
    " rate_connection_instantaneous rate_transformer_gauss rate_transformer_lin rate_transformer_sigmoid"
    " rate_transformer_sigmoid_gg_1998 rate_transformer_tanh rate_transformer_threshold_lin sic_connection"
    " siegert_neuron sigmoid_rate_gg_1998_ipn sigmoid_rate_ipn sinusoidal_gamma_generator spike_dilutor"
    " spin_detector stdp_dopamine_synapse stdp_facetshw_synapse_hom stdp_nn_pre_centered_synapse"
    " stdp_nn_restr_synapse stdp_nn_symm_synapse step_rate_generator tanh_rate_ipn tanh_rate_opn"
    " threshold_lin_rate_ipn threshold_lin_rate_opn urbanczik_synapse volume_transmitter"
    " ";

bool is_lacking(std::string_view name) {
  if (name.ends_with("_hpc") || name.ends_with("_lbl")) name.remove_suffix(4);
  return name.find(' ') == std::string_view::npos && lacking.find(join(" ", name, " ")) != std::string_view::npos;
}

/// Each built-in synapse with one more field, for its `_lbl` form.
const std::map<std::string, SynapseDefinition, std::less<>>& labelled_definitions() {
  static const auto definitions = [] {
    auto labelled = BuiltinSynapse::all();
    Field label = detail::make_field("synapse_label", Field::Role::parameter, Field::Type::integer, 0, {}, "",
                                     {0, 0x1p53, false, "non-negative"}, "A number by which to find the synapse");
    label.initial = -1;
    for (auto& entry : labelled) {
      entry.second.fields.add(label);
      entry.second.lists_sizeof = true;
    }
    return labelled;
  }();
  return definitions;
}

SynapseModel with_defaults(const std::string& name, const SynapseDefinition& definition) {
  SynapseModel model{.name = name, .original = name, .definition = &definition};
  for (const Field& field : definition.fields) {
    model.defaults.push_back(field.initial.get_if<Parameter>() ? 0.0 : field.initial.real());
  }
  return model;
}

template <class Models>
std::optional<std::uint32_t> index_of(const Models& models, std::string_view name) {
  std::uint32_t index = 0;
  for (const auto& model : models) {
    if (model.name == name) return index;
    ++index;
  }
  return std::nullopt;
}

}  // namespace

Registry::Registry(TimeGrid grid) {
  for (const auto& [name, definition] : Catalog<NeuronDefinition>::all()) {
    nodes.push_back({.name = name, .original = name, .neuron = Population::with_defaults(definition, grid)});
  }
  for (const auto& [name, definition] : BuiltinDevice::all()) {
    auto device = definition.make();
    device->model = name;
    const Signal signal = device->signal();
    nodes.push_back({.name = name, .original = name, .device = std::move(device), .signal = signal});
  }
  for (const auto& [name, definition] : BuiltinSynapse::all()) {
    synapses.push_back(with_defaults(name, definition));
    synapses.push_back(with_defaults(name + "_hpc", definition));
    synapses.back().only_receptor_zero = true;
    synapses.push_back(with_defaults(name + "_lbl", labelled_definitions().at(name)));
  }
}

std::optional<std::uint32_t> Registry::find_node_model(std::string_view name) const { return index_of(nodes, name); }
std::optional<std::uint32_t> Registry::find_synapse_model(std::string_view name) const {
  return index_of(synapses, name);
}

std::uint32_t Registry::node_model(std::string_view name) const {
  if (const auto index = find_node_model(name)) return *index;
  if (find_synapse_model(name)) throw UnknownModelName(quoted(name), " is a model of synapses, not of nodes");
  throw_unknown("UnknownModelName", name);
}

std::uint32_t Registry::synapse_model(std::string_view name) const {
  if (const auto index = find_synapse_model(name)) return *index;
  if (find_node_model(name)) throw UnknownSynapseType(quoted(name), " is a model of nodes, not of synapses");
  throw_unknown("UnknownSynapseType", name);
}

void Registry::throw_unknown(std::string_view kind, std::string_view name) const {
  if (is_lacking(name)) throw NotImplemented("nestling lacks NEST's model ", quoted(name));
  std::vector<std::string_view> names;
  names.reserve(nodes.size() + synapses.size());
  for (const NodeModel& model : nodes) names.emplace_back(model.name);
  for (const SynapseModel& model : synapses) names.emplace_back(model.name);
  const std::string message = join("there is no model ", quoted(name), ".", did_you_mean(name, names));
  if (kind == "UnknownModelName") throw UnknownModelName(message);
  if (kind == "UnknownSynapseType") throw UnknownSynapseType(message);
  throw UnknownComponent(message);
}

void Registry::require_free(std::string_view name) const {
  if (find_node_model(name) || find_synapse_model(name))
    throw NewModelNameExists("there is already a model ", quoted(name));
}

void Registry::add_neuron_model(std::string_view name, std::unique_ptr<Pool> defaults) {
  require_free(name);
  nodes.push_back({.name = std::string(name), .original = std::string(name), .neuron = std::move(defaults)});
}

void Registry::copy_node_model(std::uint32_t existing, std::string_view name) {
  require_free(name);
  const NodeModel& source = nodes[existing];
  NodeModel copy{.name = std::string(name), .original = source.original, .signal = source.signal};
  if (source.neuron) {
    copy.neuron = source.neuron->make_empty();
    copy.neuron->append(*source.neuron, 0);
    copy.neuron->commit();
  } else {
    copy.device = source.device->clone();
    copy.device->model = name;
    copy.device->frozen = source.device->frozen;
  }
  nodes.push_back(std::move(copy));
}

void Registry::copy_synapse_model(std::uint32_t existing, std::string_view name) {
  require_free(name);
  SynapseModel copy = synapses[existing];
  copy.name = name;
  copy.connections = 0;
  synapses.push_back(std::move(copy));
}

}  // namespace nestling
