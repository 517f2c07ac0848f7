// Snapshots in C++, and between different numbers of ranks.
#include <doctest/doctest.h>

#include <algorithm>
#include <barrier>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <random>
#include <thread>

#include "nestling/kernel/kernel.hpp"
#include "nestling/kernel/snapshot.hpp"
#include "nestling/neurons/definition.hpp"
#include "nestling/node_api/models.hpp"

namespace {

using namespace nestling;

/// Ranks that are threads of this process.
struct World {
  explicit World(int size) : barrier(size), parts(size) {}
  std::barrier<> barrier;
  std::vector<std::span<const std::byte>> parts;
};

class ThreadRank final : public Communicator {
 public:
  ThreadRank(World& world, int rank) : world_(world), rank_(rank) {}
  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(world_.parts.size()); }
  void all_gather(std::span<const std::byte> mine, std::vector<std::byte>& all) override {
    world_.parts[rank_] = mine;
    world_.barrier.arrive_and_wait();
    all.clear();
    for (const auto part : world_.parts) all.insert(all.end(), part.begin(), part.end());
    world_.barrier.arrive_and_wait();
  }

 private:
  World& world_;
  int rank_;
};

void on_ranks(int ranks, int threads, const std::function<void(Kernel&)>& action) {
  World world(ranks);
  std::vector<std::jthread> running;
  running.reserve(ranks);
  for (int rank = 0; rank < ranks; ++rank) {
    running.emplace_back([&, rank] {
      Kernel kernel(std::make_shared<ThreadRank>(world, rank));
      kernel.set_kernel_status({{"local_num_threads", threads}});
      CHECK_NOTHROW(action(kernel));
    });
  }
}

Parameter uniform(double low, double high) { return Parameter::make("uniform", {{"min", low}, {"max", high}}); }

constexpr NodeId spike_recorder = 1, voltmeter = 2, file_recorder = 3, first_cell = 4;

void build(Kernel& kernel, const std::string& folder) {
  kernel.set_kernel_status({{"data_path", folder}, {"overwrite_files", true}});
  const NodeIds spikes = kernel.create("spike_recorder"), meter = kernel.create("voltmeter", 1, {{"interval", 0.2}});
  const NodeIds file = kernel.create("spike_recorder", 1, {{"record_to", "ascii"}});
  const NodeIds cells = kernel.create("iaf_psc_exp", 380, {{"I_e", 600.0}, {"V_m", uniform(-70, -55)}});
  const NodeSpan few = NodeSpan(cells).first(7);
  kernel.connect(cells, cells, {}, {{"weight", 0.3}});
  kernel.connect(few, few, {}, {{"synapse_model", "stdp_synapse"}, {"delay", uniform(1, 3)}});
  kernel.connect(few.first(1), few.last(1), {}, {{"synapse_model", "tsodyks2_synapse"}});
  kernel.connect(kernel.create("noise_generator", 1, {{"std", 100.0}}), few);
  kernel.connect(cells, spikes);
  kernel.connect(few, file);
  kernel.connect(meter, few);
}

/// What all ranks hold together, in an order that does not depend on who holds it.
class Outcome {
 public:
  void add(Kernel& kernel) {
    const std::scoped_lock lock(mutex_);
    for (const NodeId recorder : {spike_recorder, voltmeter}) {
      const Recording events = kernel.events(recorder);
      CHECK(std::is_sorted(events.times.begin(), events.times.end()));
      for (std::size_t i = 0; i < events.times.size(); ++i) {
        note(recorder, events.senders[i], events.times[i], events.columns.empty() ? 0 : events.columns[0].second[i]);
      }
    }
    for (NodeId cell = first_cell; cell < kernel.size(); ++cell) {
      if (const Value V = kernel.get({&cell, 1}, "V_m").element(0); !V.is_none()) note("V_m", cell, V.real());
    }
    for (const ConnectionId id : kernel.get_connections({.synapse_model = "stdp_synapse"})) {
      note("weight", id.source, kernel.get_status(id).at("weight").real());
    }
    for (const std::string& name : kernel.get_status(file_recorder).at("filenames").texts()) {
      std::ifstream file(name);
      for (std::string line; std::getline(file, line);) {
        if (std::isdigit(line.front())) note("line", line);
      }
    }
  }
  Texts sorted() {
    std::sort(facts_.begin(), facts_.end());
    return facts_;
  }

 private:
  template <class... Parts>
  void note(const Parts&... parts) {
    facts_.push_back(join(join(parts, " ")...));
  }
  std::mutex mutex_;
  Texts facts_;
};

struct Folder {
  Folder() { std::filesystem::create_directory(path); }
  ~Folder() { std::filesystem::remove_all(path); }
  std::string path = std::filesystem::temp_directory_path() / join("nestling-", std::random_device()());
};

struct FullDisk final : SnapshotWriter {
  void begin_array(const ArrayInfo&) override {}
  void write(std::span<const std::byte>) override { throw IOError("the disk is full"); }
  void finish(const Dictionary&) override { FAIL_CHECK("a snapshot that failed must not be finished"); }
};

}  // namespace

TEST_CASE("a snapshot of N ranks goes on with M") {
  const Folder unbroken_folder;
  Outcome unbroken;
  on_ranks(1, 1, [&](Kernel& kernel) {
    build(kernel, unbroken_folder.path);
    kernel.simulate(40);
    unbroken.add(kernel);
  });
  REQUIRE(unbroken.sorted().size() > 2000);

  for (const auto& ranks : {std::array{1, 3, 2}, {3, 1, 4}, {2, 2, 1}}) {
    CAPTURE(ranks[0]);
    const Folder folder;
    Snapshot first, second;
    Outcome resumed;
    on_ranks(ranks[0], 2, [&](Kernel& kernel) {
      build(kernel, folder.path);
      kernel.simulate(14.7);
      kernel.save(first);
      kernel.simulate(10);
    });
    on_ranks(ranks[1], 1, [&](Kernel& kernel) {
      kernel.load(first);
      kernel.simulate(12.1);
      kernel.save(second);
    });
    on_ranks(ranks[2], 3, [&](Kernel& kernel) {
      kernel.load(second);
      kernel.simulate(13.2);
      resumed.add(kernel);
    });
    CHECK(resumed.sorted() == unbroken.sorted());
  }
}

TEST_CASE("when one rank cannot save or load, all throw and keep their network") {
  on_ranks(3, 1, [](Kernel& kernel) {
    kernel.create("iaf_psc_delta", 5);
    FullDisk disk;
    CHECK_THROWS_WITH_AS(kernel.save(disk), doctest::Contains("the disk is full"), IOError);
    Snapshot only_on_rank_0;
    kernel.save(only_on_rank_0);
    kernel.create("iaf_psc_delta");
    CHECK_THROWS_AS(kernel.load(only_on_rank_0), IOError);
    CHECK(kernel.size() == 6);
  });
}

TEST_CASE("a model of the user's must be registered before its snapshot is loaded") {
  NeuronDefinition mine = nodes::iaf_psc_delta().definition();
  mine.name = "mine";
  Kernel first, second;
  first.register_model(mine);
  const NodeIds cell = first.create("mine", 1, {{"I_e", 300.0}});
  first.simulate(3);
  Snapshot snapshot;
  first.save(snapshot);

  CHECK_THROWS_AS(second.load(snapshot), UnknownModelName);
  second.register_model(mine);
  second.load(snapshot);
  for (Kernel* kernel : {&first, &second}) kernel->simulate(3);
  CHECK(second.get(cell, "V_m") == first.get(cell, "V_m"));
}

TEST_CASE("a subclass of Node begins new trials, but cannot be saved") {
  Kernel kernel;
  kernel.register_model(define_node<nodes::iaf_psc_delta>("mine"));
  const NodeIds cell = kernel.create("mine", 1, {{"I_e", 300.0}, {"V_m", -65.0}});
  kernel.simulate(3);
  kernel.set(cell, {{"tau_m", 12.0}, {"V_m", -60.0}});
  kernel.reset_network(true);
  CHECK(kernel.get(cell, "V_m") == Value(Reals{-65.0}));
  CHECK(kernel.get(cell, "tau_m") == Value(Reals{12.0}));
  kernel.simulate(3);

  Snapshot snapshot;
  CHECK_THROWS_AS(kernel.save(snapshot), NotImplemented);
}
