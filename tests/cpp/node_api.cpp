#include <doctest/doctest.h>

#include <thread>

#include "../../examples/cpp_model/divider.hpp"
#include "../../examples/cpp_model/quadratic.hpp"
#include "nestling/kernel/kernel.hpp"
#include "nestling/node_api/models.hpp"
#include "nestling/node_api/neuron.hpp"

using namespace nestling;

namespace {

struct Result {
  NodeIds senders;
  Reals times, potentials, weights;
  friend bool operator==(const Result&, const Result&) = default;
};

/// A recurrent, plastic network with every kind of input, run in two parts with changes between them.
Result run_network(Kernel& kernel, std::string_view model, int seed = 3, int threads = 1) {
  kernel.set_kernel_status({{"rng_seed", seed}, {"local_num_threads", threads}, {"resolution", 0.25}});
  const NodeIds cells = kernel.create(model, 20, {{"I_e", Parameter::make("uniform", {{"min", 200}, {"max", 400}})}});
  const NodeIds recorder = kernel.create("spike_recorder");
  const NodeIds multimeter = kernel.create("multimeter", 1, {{"record_from", Texts{"V_m"}}});
  // Sums of these weights are exact, so their order does not matter.
  kernel.connect(kernel.create("poisson_generator", 1, {{"rate", 4000.0}}), cells, {}, {{"weight", 0.25}});
  kernel.connect(kernel.create("spike_generator", 1, {{"spike_times", Reals{5, 5, 30}}}), cells, {}, {{"weight", 2}});
  kernel.connect(kernel.create("dc_generator", 1, {{"amplitude", 64.0}, {"start", 20.0}}), cells, {}, {{"weight", 2}});
  kernel.connect(cells, cells, {{"rule", "fixed_indegree"}, {"indegree", 4}}, {{"weight", -0.5}, {"delay", 2.5}});
  const NodeIds listener = kernel.create(model, 1, {{"I_e", 500.0}});
  kernel.connect(NodeSpan(cells).first(1), listener, {}, {{"synapse_model", "stdp_synapse"}});
  kernel.connect(cells, recorder);
  kernel.connect(multimeter, cells);
  kernel.simulate(50.25);
  kernel.set(NodeSpan(cells).first(3), {{"C_m", 200.0}});
  kernel.connect(kernel.create(model, 1, {{"I_e", 900.0}}), cells, {}, {{"weight", 1.0}});
  kernel.simulate(100.0);

  const Reals weights = kernel.get(kernel.get_connections({.synapse_model = "stdp_synapse"}), "weight").reals();
  const Recording spikes = kernel.events(recorder[0]);
  Result result{
      {spikes.senders.begin(), spikes.senders.end()}, {spikes.times.begin(), spikes.times.end()}, {}, weights};
  const auto potentials = kernel.events(multimeter[0]).columns.at(0).second;
  result.potentials.assign(potentials.begin(), potentials.end());
  return result;
}

}  // namespace

TEST_CASE("a Node subclass in a kernel gets the input that a population gets") {
  const auto compare = [](std::string_view model, const NodeDefinition& as_node) {
    Kernel fast;
    const Result expected = run_network(fast, model);
    REQUIRE(expected.times.size() > 20);
    CHECK(expected.weights != Reals{1.0});
    for (const int threads : {1, 3}) {
      Kernel by_events;
      by_events.register_model(as_node);
      CHECK(run_network(by_events, as_node.name, 3, threads) == expected);
    }
  };
  compare("iaf_psc_delta", define_node<nodes::iaf_psc_delta>("as_node"));
  compare("pp_psc_delta", define_node<nodes::pp_psc_delta>("as_node"));
}

TEST_CASE("two kernels run at once without touching each other") {
  const auto run = [](int seed) {
    Kernel kernel;
    kernel.register_model(define_node<nodes::iaf_psc_delta>("own"));
    kernel.copy_model("aeif_psc_delta", "copy", {{"t_ref", seed}});
    const Result first = run_network(kernel, "copy", seed, 2);
    kernel.reset();
    return std::pair(first, run_network(kernel, "pp_psc_delta", seed, 2));
  };
  std::pair<Result, Result> one, two;
  std::thread first([&] { one = run(1); });
  std::thread second([&] { two = run(2); });
  first.join();
  second.join();
  CHECK(one == run(1));
  CHECK(two == run(2));
  CHECK(one != two);
}

TEST_CASE("a field table runs by hand as it does in a kernel") {
  Kernel kernel;
  kernel.register_model(define<Quadratic>("quadratic"));
  const NodeIds cell = kernel.create("quadratic", 1, {{"drive", 4.0}});
  kernel.simulate(30.0);
  Neuron<Quadratic> neuron({{"drive", 4.0}});
  neuron.update(0, 0, 300);
  CHECK(neuron.take_spikes().size() == 2);
  CHECK(neuron.sample("v") == kernel.get_status(cell[0]).at("v").real());
}

TEST_CASE("a Node subclass is checked like a built-in model") {
  Kernel kernel;
  kernel.register_model(define_node<Divider>("divider"));
  kernel.copy_model("divider", "by_five", {{"ratio", 5}});
  const NodeIds cells = kernel.create("by_five", 2);

  CHECK_THROWS_AS(kernel.set(cells, {{"ratio", Integers{7, 0}}}), BadProperty);
  CHECK_THROWS_AS(kernel.set(cells, {{"ratio", 1.5}}), TypeMismatch);
  CHECK_THROWS_AS(kernel.set(cells, {{"ratios", 3}}), UnaccessedDictionaryEntry);
  CHECK_THROWS_AS(kernel.create("divider", 2, {{"ratio", Integers{7, 0}}}), BadProperty);
  CHECK(kernel.size() == 2);
  CHECK(kernel.get(cells, "ratio") == Value(Integers{5, 5}));
  CHECK_THROWS_AS(kernel.connect(kernel.create("dc_generator"), cells), IllegalConnection);
  CHECK_THROWS_AS(kernel.connect(cells, cells, {}, {{"receptor_type", 1}}), UnknownReceptorType);

  CHECK_THROWS_AS(kernel.register_model(define_node<Divider>("by_five")), NamingConflict);
  CHECK_THROWS_AS(kernel.register_model(define<Quadratic>("static_synapse")), NamingConflict);
  CHECK_THROWS_AS(kernel.register_model(define<Quadratic>("")), BadParameter);
  CHECK_THROWS_AS(kernel.register_model(NeuronDefinition{.name = "hollow"}), BadParameter);
  kernel.reset();
  CHECK_THROWS_WITH(kernel.create("divider"), "Create(\"divider\"): there is no model \"divider\".");
}

TEST_CASE("an exception from a node's code reaches the caller of simulate") {
  struct Faulty : Divider {
    void update(Step, Step, Step) override { throw std::runtime_error("faulty"); }
  };
  Kernel kernel;
  kernel.set_kernel_status({{"local_num_threads", 2}});
  kernel.register_model(define_node<Faulty>("faulty"));
  kernel.create("faulty", 40);
  CHECK_THROWS_WITH(kernel.simulate(1.0), "faulty");
}

TEST_CASE("a Node subclass can be driven by hand") {
  Divider divider;
  const DataLoggingRequest request{.record_from = {"count"}, .interval = 0.1};
  divider.connect_logging_device(request);
  divider.handle(SpikeEvent{.stamp = 1, .multiplicity = 5});
  divider.update(0, 0, 3);
  CHECK(divider.take_spikes().at(0).multiplicity == 2);
  CHECK(divider.handle(request).values.at(0) == Reals{0, 1, 1});
  CHECK_THROWS_AS(divider.handle(CurrentEvent{}), IllegalConnection);
  CHECK_THROWS_AS(divider.connect_logging_device(request), IllegalConnection);
}

TEST_CASE("a neuron's clock can be moved, but not its resolution") {
  CHECK_THROWS_AS(NeuronNode("iaf_psc_delat"), UnknownModelName);
  NeuronNode neuron("iaf_psc_delta");
  neuron.handle(SpikeEvent{.stamp = 5, .weight = 20.0});
  neuron.handle(SpikeEvent{.stamp = 50, .weight = 20.0});
  CHECK_THROWS_AS(neuron.set_context({.grid = TimeGrid::with_resolution(1.0)}), KernelException);
  neuron.set_context({.start = 10});
  neuron.update(10, 0, 90);
  const auto spikes = neuron.take_spikes();
  REQUIRE(spikes.size() == 1);
  CHECK(spikes[0].stamp == 51);
}
