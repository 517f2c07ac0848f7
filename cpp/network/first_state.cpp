// The state that a shard returns to at the start of each trial.
#include "nestling/network/network.hpp"

namespace nestling {

void Shard::remember_first_state() {
  for (const std::size_t model : occupied_) pools[model]->remember_first_state();
  for (; remembered_projections_ < synapses.projections.size(); ++remembered_projections_) {
    Projection& projection = *synapses.projections[remembered_projections_];
    const SynapseModel& model = network_.models.synapses[projection.model];
    if (!model.definition->make_plasticity || !projection.first_columns.empty()) continue;
    std::vector<Column> first(model.fields().size());
    for (std::size_t field = 0; field < first.size(); ++field) {
      if (model.fields()[field].role == Field::Role::state) first[field] = projection.columns[field];
    }
    projection.first_columns = std::move(first);
  }
}

void Shard::restore_first_state(bool restarts_clock) {
  for (const auto& pool : pools) {
    if (pool) pool->restore_first_state();
  }
  for (const auto& projection : synapses.projections) {
    const FieldTable& fields = network_.models.synapses[projection->model].fields();
    std::vector<Column>& first = projection->first_columns;
    for (std::size_t field = 0; field < fields.size(); ++field) {
      if (restarts_clock && fields[field].name == "t_created") {
        projection->columns[field] = Column(0);
        if (!first.empty()) first[field] = Column(0);
      } else if (!first.empty() && fields[field].role == Field::Role::state) {
        projection->columns[field] = first[field];
      }
    }
  }
  delivery.transits.clear();
}

}  // namespace nestling
