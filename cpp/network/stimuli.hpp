#pragma once

#include <vector>

#include "nestling/devices/device.hpp"
#include "nestling/network/poisson_table.hpp"
#include "nestling/network/synapse_store.hpp"

namespace nestling {

class Shard;

/// Turns what generators emit into the input of one shard, drawing for each connection where they ask for it.
/// A connection's random numbers are keyed by its generator, its target and how many such pairs came before.
class Stimuli {
 public:
  explicit Stimuli(Shard& shard) : shard_(shard) {}

  /// Finds the generators that reach this shard.
  void rebuild();
  /// Makes the next step ask a device, or all of them, what they emit.
  void refresh(const Device& device);
  void refresh_all();
  /// Sends what the generators emit in `step`. Spikes of generators that count as neurons go to `spikes`.
  void advance(Step step, std::vector<Spike>& spikes);

  /// The sum of a generator's normal numbers, in fixed point so that it can be added up in any order.
  struct NormalSum {
    std::int64_t sum = 0;
    std::int64_t count = 0;
    double mean() const { return count == 0 ? 0.0 : static_cast<double>(sum) * 0x1p-28 / static_cast<double>(count); }
  };
  void add_normals(NodeId generator, std::int64_t draw, NormalSum& total);

 private:
  /// The keys of connections, padded for `threefry`.
  struct Keys {
    Buffer<std::uint32_t> generators, targets, repeats;
    void resize(std::size_t size);
  };
  struct Feed {
    RowRef ref;
    bool is_contiguous;
  };
  struct Source {
    const Device* device;
    std::vector<Feed> feeds;
    std::size_t first_key = 0;
    std::size_t size = 0;
    Emission emission;
    PoissonTable table;
    std::vector<double> normals;  ///< Four draws for each connection.
    std::int64_t normals_group = never;
  };
  /// A source that is emitting, with what is needed to pass over a lone Poisson connection that stays silent.
  struct Active {
    std::uint32_t source;
    std::uint32_t first_word;
    std::uint32_t silent_below;
  };

  Source* find(NodeId generator);
  void ask_devices(Step step);
  /// Returns whether the source is emitting.
  bool ask(Active& entry, Step step);
  void gather_poisson_keys();
  const double* normals(Source& source, std::int64_t draw);
  RandomStream stream(std::size_t key, Step step) const;
  void send(Source& source, const Active& active, Step step, std::vector<Spike>& spikes);
  void send_poisson(const Source& source, const std::uint32_t* words, Step step);
  void send_counts(const Source& source, Step step);

  Shard& shard_;
  std::vector<Source> sources_;
  Keys keys_;
  std::vector<Step> ask_at_;
  std::vector<Step> ask_group_at_;  ///< The earliest of each run of `ask_at_`, so that idle sources are skipped.
  Step next_ask_ = never;
  std::vector<Active> active_;

  bool poisson_keys_are_stale_ = true;
  Keys poisson_keys_;
  Buffer<std::uint32_t> words_;
  Step words_group_ = -1;
  Buffer<std::uint32_t> counts_;
};

}  // namespace nestling
