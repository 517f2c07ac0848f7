#pragma once

#include <nestling/node_api/node.hpp>

/// A model with event handlers. It fires once for every `ratio` spikes that it receives.
class Divider : public nestling::Node {
 public:
  void get_status(nestling::Dictionary& status) const override {
    status.update({{"ratio", ratio_}, {"count", count_}, {"recordables", nestling::Texts{"count"}}});
  }

  void set_status(const nestling::Dictionary& values) override {
    if (const auto* ratio = values.find("ratio")) {
      if (ratio->integer() < 1) throw nestling::BadProperty("ratio must be positive, got ", ratio->integer());
      ratio_ = ratio->integer();
    }
    if (const auto* count = values.find("count")) count_ = count->integer();
  }

  using Node::handle;
  void handle(const nestling::SpikeEvent& event) override {
    arrivals_.add(event.step(), static_cast<double>(event.multiplicity));
  }

  void update(nestling::Step origin, nestling::Step from, nestling::Step to) override {
    for (nestling::Step step = origin + from; step < origin + to; ++step) {
      count_ += static_cast<std::int64_t>(arrivals_.take(step));
      for (; count_ >= ratio_; count_ -= ratio_) send_spike(step);
      record_data(step);
    }
  }

 private:
  std::int64_t ratio_ = 2;
  std::int64_t count_ = 0;
  nestling::InputBuffer arrivals_;
};
