#pragma once

// What a neuron model is written against. A model is a struct with
//
//   struct Parameters { ... };                        doubles, int64_ts, bools and lists (`Reals`)
//   template <class Real> struct State { ... };       members of type Real only, each named by a field
//   template <class Real> struct Constants { ... };   likewise: what `step` needs of the parameters
//   static constexpr const char* summary;
//   static constexpr Inputs inputs;
//   static FieldTable fields();
//   static Constants<double> derive(const Parameters&, TimeGrid);
//   template <class Real> static void step(State<Real>&, const Constants<Real>&, const Io<Model, Real>&);
//
// and, if it needs them,
//
//   static void amend(const Parameters& before, Parameters& after, Given);   completes a `set`, before `validate`
//   static void validate(const Parameters&);          rules between fields
//   static void adjust(const Parameters& before, const Cell<Model>& after, Given);   mends the state after a `set`
//   static void regrid(const Cell<Model>&);           recounts state kept in steps when the resolution changes
//   static constexpr int current_ports;               1 unless given
//   static constexpr bool draws_each_step;            provides `io.uniform()`
//   template <class Real> static void advance(const Blocks<Model, Real>&);   in place of `step`, for all blocks
//
// A model with list parameters has a term for each element:
//
//   template <class Real> struct Term { ... };  template <class Real> struct TermConstants { ... };
//   static std::size_t term_count(const Parameters&);
//   static TermConstants<double> derive_term(const Parameters&, TimeGrid, std::size_t term);
//
// Neurons with fewer terms than their neighbours are padded with terms whose constants and state are zero.
// What a lane computes must never depend on the other lanes, or threads would change the result.

#include <cstring>

#include "nestling/core/lanes.hpp"
#include "nestling/neurons/definition.hpp"

namespace nestling {

template <class Model>
concept HasTerms = requires {
  typename Model::template Term<double>;
};

/// One neuron, for computed fields and `adjust`.
template <class Model>
struct Cell {
  explicit Cell(const RawCell& raw)
      : p(*static_cast<const typename Model::Parameters*>(raw.parameters)),
        s(*reinterpret_cast<typename Model::template State<double>*>(raw.state)),
        term_count(raw.terms),
        grid(raw.grid),
        has_connections(raw.has_connections) {}
  auto& term(std::size_t index) const {
    return reinterpret_cast<typename Model::template Term<double>*>(&s + 1)[index];
  }

  const typename Model::Parameters& p;
  typename Model::template State<double>& s;
  std::size_t term_count;
  TimeGrid grid;
  bool has_connections;
};

/// A read-only field whose value is `read(cell)`.
template <class Model, class Read>
Field computed(std::string_view name, Read read, std::string_view unit, std::string_view doc) {
  constexpr auto type = detail::type_of<std::invoke_result_t<Read, const Cell<Model>&>>();
  Field field = detail::make_field(name, Field::Role::computed, type, 0, {}, unit, unbounded, doc);
  field.read = [read](const RawCell& raw) { return Value(read(Cell<Model>(raw))); };
  return std::move(field).read_only();
}

/// A field that `write(cell, value)` turns into state, after the parameters of the same call are set.
template <class Model, class Read, class Write>
Field computed(std::string_view name, Read read, Write write, std::string_view unit, Range range,
               std::string_view doc) {
  Field field = computed<Model>(name, read, unit, doc);
  field.writable = true;
  field.range = range;
  field.write = [write](const RawCell& raw, const Value& value) { write(Cell<Model>(raw), value); };
  return field;
}

/// A member of `Term`. It starts at 0.
template <class Term>
Field term_state(std::string_view name, double Term::*member, std::string_view unit, std::string_view doc) {
  return detail::make_field(name, Field::Role::term_state, Field::Type::real, detail::offset_of(member), 0.0, unit,
                            unbounded, doc)
      .hidden();
}

/// What one block of neurons receives and sends in one step.
template <class Model, class Real>
class Io {
 public:
  Io(const StepContext& local, const StepContext& shared, std::size_t block)
      : local_(local), shared_(shared), block_(block) {}

  auto& state() const { return *reinterpret_cast<typename Model::template State<Real>*>(first_state()); }
  const auto& constants() const {
    return *reinterpret_cast<const typename Model::template Constants<Real>*>(local_.constants[block_]);
  }
  std::size_t term_count() const { return local_.terms; }
  auto& term(std::size_t index) const {
    return reinterpret_cast<typename Model::template Term<Real>*>(&state() + 1)[index];
  }
  const auto& term_constants(std::size_t index) const {
    return reinterpret_cast<const typename Model::template TermConstants<Real>*>(&constants() + 1)[index];
  }

  /// The weights that arrive at the end of this step, in a channel of `Model::inputs`.
  Real spikes(std::size_t channel = 0) const { return Real::load(local_.spikes + place(channel)); }
  /// The current, in pA, that flows throughout this step.
  Real current(std::size_t port = 0) const { return local_.currents ? Real::load(local_.currents + place(port)) : 0.0; }
  /// False if `current` is zero for the whole population.
  bool takes_current() const { return local_.currents != nullptr; }
  /// One number in (0, 1) for each neuron, with 32 bits. Drawn on the spot, and slower, without `draws_each_step`.
  Real uniform() const {
    if constexpr (requires { requires Model::draws_each_step; }) {
      return to_uniform(local_.random_words + place(0));
    } else {
      std::uint32_t words[4 * block_size];
      threefry(random_key(shared_.seed, Purpose::neuron_step, static_cast<std::uint64_t>(shared_.step)),
               shared_.ids + place(0), nullptr, nullptr, 0, block_size, words);
      return to_uniform(words);
    }
  }
  /// Further numbers for one neuron. Calls in the same step give the same stream.
  RandomStream random(int lane) const {
    return {local_.seed, Purpose::neuron_event, static_cast<std::uint64_t>(local_.step), local_.ids[place(0) + lane]};
  }

  /// The bits of `mask` in the lanes that hold a neuron that is not frozen.
  unsigned lanes(const typename Real::Mask& mask) const { return mask.bits() & active(); }
  unsigned active() const { return local_.active[block_]; }
  void fire(const typename Real::Mask& mask) const {
    if (const unsigned bits = mask.bits()) [[unlikely]]
      shared_.fire(block_, bits);
  }
  /// One spike of one neuron. It may fire several times in a step.
  void fire(int lane) const { shared_.fire(block_, 1U << lane); }
  /// `count` spikes of one of the `active` lanes.
  void fire(int lane, double count) const { shared_.fire_repeatedly(place(0) + lane, count); }
  /// Stops the simulation with the error named `kind`, such as "NumericalInstability".
  [[noreturn]] void fail(int lane, std::string_view kind, std::string_view cause) const {
    shared_.fail(place(0) + lane, kind, cause);
  }
  const StepContext& context() const { return shared_; }

  void clear_input() const {
    constexpr std::size_t fixed = Model::inputs == Inputs::by_sign ? 2 : 1;
    const std::size_t channels = Model::inputs == Inputs::by_receptor ? local_.channels : fixed;
    for (std::size_t channel = 0; channel < channels; ++channel) Real(0.0).store(local_.spikes + place(channel));
  }

 private:
  static Real to_uniform(const std::uint32_t* words) {
    Real result;
#pragma GCC unroll 4
    for (int i = 0; i < block_size / Real::width; ++i) {
      const auto centred = reinterpret_cast<const Vector<std::int32_t, Real::width>*>(words)[i];
      result.part[i] = (__builtin_convertvector(centred, Vector<double, Real::width>) + (0x1p31 + 0.5)) * 0x1p-32;
    }
    return result;
  }
  std::size_t place(std::size_t channel) const { return channel * local_.channel_stride + block_ * block_size; }
  double* first_state() const { return local_.state + block_ * local_.state_stride; }

  // The address of the local copy never leaves the loop, so its members can stay in registers.
  const StepContext& local_;
  const StepContext& shared_;
  std::size_t block_;
};

/// Every block of a population, for a model that orders the work of a step itself.
template <class Model, class Real>
struct Blocks {
  const StepContext& context;
  std::size_t size() const { return context.blocks; }
  Io<Model, Real> operator[](std::size_t block) const { return {context, context, block}; }
};

/// One lane of a struct of lanes, as the same struct of doubles.
template <template <class> class Struct, int Width>
Struct<double> lane_of(const Struct<Lanes<Width>>& lanes, int lane) {
  Struct<double> one;
  for (std::size_t i = 0; i < sizeof(one) / sizeof(double); ++i) {
    reinterpret_cast<double*>(&one)[i] = reinterpret_cast<const double*>(&lanes)[i * block_size + lane];
  }
  return one;
}

template <template <class> class Struct, int Width>
void set_lane(Struct<Lanes<Width>>& lanes, int lane, const Struct<double>& one) {
  for (std::size_t i = 0; i < sizeof(one) / sizeof(double); ++i) {
    reinterpret_cast<double*>(&lanes)[i * block_size + lane] = reinterpret_cast<const double*>(&one)[i];
  }
}

namespace detail {

template <class Model, class Real>
void advance_in(const StepContext& context) {
  if constexpr (requires { Model::advance(Blocks<Model, Real>{context}); }) {
    const Blocks<Model, Real> blocks{context};
    Model::advance(blocks);
    for (std::size_t block = 0; block < blocks.size(); ++block) blocks[block].clear_input();
  } else {
    const StepContext local = context;
    for (std::size_t block = 0; block < local.blocks; ++block) {
      const Io<Model, Real> io(local, context, block);
      Model::step(io.state(), io.constants(), io);
      io.clear_input();
    }
  }
}

template <class Model>
void advance(const StepContext& context) {
  run_in_lanes([&context]<class Real>(std::type_identity<Real>) { advance_in<Model, Real>(context); });
}

template <class Struct>
// NOLINTNEXTLINE(bugprone-sizeof-expression): the size of an empty struct is not used.
constexpr std::size_t doubles_in = std::is_empty_v<Struct> ? 0 : sizeof(Struct) / sizeof(double);

template <class Model>
void derive(const void* parameters, TimeGrid grid, double* constants) {
  const auto& p = *static_cast<const typename Model::Parameters*>(parameters);
  const auto put = [&]<class Struct>(const Struct& values) {
    std::memcpy(constants, &values, doubles_in<Struct> * sizeof(double));
    constants += doubles_in<Struct>;
  };
  put(Model::derive(p, grid));
  if constexpr (HasTerms<Model>) {
    for (std::size_t term = 0; term < Model::term_count(p); ++term) put(Model::derive_term(p, grid, term));
  }
}

/// Throws KernelException if a member of the state has no field.
void require_complete(const NeuronDefinition& definition);

}  // namespace detail

template <class Model>
NeuronDefinition define(std::string_view name) {
  using Parameters = typename Model::Parameters;
  NeuronDefinition d;
  d.name = name;
  d.summary = Model::summary;
  d.fields = Model::fields();
  d.inputs = Model::inputs;
  d.state_size = detail::doubles_in<typename Model::template State<double>>;
  d.constants_size = detail::doubles_in<typename Model::template Constants<double>>;
  if constexpr (requires { Model::current_ports; }) d.current_ports = Model::current_ports;
  if constexpr (requires { Model::draws_each_step; }) d.draws_each_step = Model::draws_each_step;
  if constexpr (HasTerms<Model>) {
    d.term_size = detail::doubles_in<typename Model::template Term<double>>;
    d.term_constants_size = detail::doubles_in<typename Model::template TermConstants<double>>;
    d.term_count = [](const void* p) -> std::size_t { return Model::term_count(*static_cast<const Parameters*>(p)); };
  }
  if constexpr (requires { &Model::amend; }) {
    d.amend = [](const void* before, void* after, Given given) {
      Model::amend(*static_cast<const Parameters*>(before), *static_cast<Parameters*>(after), given);
    };
  }
  if constexpr (requires { &Model::regrid; }) d.regrid = [](const RawCell& cell) { Model::regrid(Cell<Model>(cell)); };
  if constexpr (requires { &Model::validate; }) {
    d.validate = [](const void* p) { Model::validate(*static_cast<const Parameters*>(p)); };
  }
  if constexpr (requires { &Model::adjust; }) {
    d.adjust = [](const void* before, const RawCell& after, Given given) {
      Model::adjust(*static_cast<const Parameters*>(before), Cell<Model>(after), given);
    };
  }
  d.copy_parameters = [](const void* p) -> std::shared_ptr<void> {
    return p ? std::make_shared<Parameters>(*static_cast<const Parameters*>(p)) : std::make_shared<Parameters>();
  };
  d.derive = detail::derive<Model>;
  d.advance = detail::advance<Model>;
  detail::require_complete(d);
  return d;
}

}  // namespace nestling
