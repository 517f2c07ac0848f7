#include "nestling/synapses/decay.hpp"

namespace nestling {

double DecayTable::compute(Step steps, double tau) {
  // A table grows a little at each miss, so one that is seldom used costs next to nothing.
  constexpr std::size_t growth = 8;
  constexpr std::size_t longest = 1 << 15;
  if (tau == tau_ && static_cast<std::size_t>(steps) < longest) {
    for (std::size_t i = 0; i < growth; ++i) values_.push_back(decay(grid_.to_ms(static_cast<Step>(size_ + i)), tau));
    size_ = values_.size();
  }
  return steps >= never / 2 ? 0.0 : decay(grid_.to_ms(steps), tau);
}

DecayTable& DecayTables::best_for(double tau, TimeGrid grid) {
  for (DecayTable& table : tables_) {
    if (table.tau_ == tau && table.grid_ == grid) return table;
  }
  DecayTable& table = tables_[oldest_++ % tables_.size()];
  table.tau_ = tau;
  table.grid_ = grid;
  table.size_ = 0;
  table.values_.clear();
  return table;
}

}  // namespace nestling
