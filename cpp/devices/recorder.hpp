#pragma once

#include "nestling/devices/basic_device.hpp"
#include "nestling/devices/event_table.hpp"

namespace nestling {

struct RecorderSettings : Window {
  std::string label, record_to, file_extension;
  std::int64_t precision;
  bool time_in_steps;
  std::int64_t events_gone, id_digits;
  Texts open_names, open_paths;
  Integers open_sizes;

  static FieldTable fields();
};

/// A device that collects events. With the backends "ascii" and "screen" it holds them only until they are written.
class Recorder : public TabledDevice {
 public:
  std::string_view element_type() const override { return "recorder"; }
  Value get(const Field& field, const Environment& environment) const override;
  void created(const Environment& environment) override;
  void start_trial(const Environment& environment) override;
  void prepare(const Environment& environment) override;
  void flush(const Environment& environment) override;
  bool is_full() const override;
  Recording events(const Environment& environment) const override;

  /// All that a recorder holds beside the fields of its table.
  EventTable held;

  // For checkpoints.
  RecorderSettings& settings() { return recorder(); }
  std::size_t column_count() const { return columns().size(); }
  /// The node on whose virtual process NEST records an event.
  virtual NodeId host(std::size_t row) const { return held.senders[row]; }

 protected:
  virtual std::vector<EventColumn> columns() const { return {}; }
  /// How many of the held events users may see.
  virtual std::size_t visible(const Environment&) const { return held.size(); }
  bool shows(const Field& field) const override;
  std::function<void()> stage_shared(Window& next, const Update& update) override;

  StepRange active_;

 private:
  RecorderSettings& recorder() { return static_cast<RecorderSettings&>(window()); }
  const RecorderSettings& recorder() const { return static_cast<const RecorderSettings&>(window()); }
  Dictionary events_status(const Environment& environment) const;
  LineFormat line_format(const Environment& environment) const;
  Texts file_names(const Environment& environment) const;
  void open_files(const Environment& environment);
  void write_files(std::size_t rows, const Environment& environment);
};

}  // namespace nestling
