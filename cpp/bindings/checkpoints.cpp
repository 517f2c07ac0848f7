// Passes snapshots to and from `nestling._checkpoint`, which knows the file.
#include <cstring>

#include "nestling/kernel/snapshot.hpp"
#include "shared_kernel.hpp"

namespace nestling::bindings {
namespace {

class PythonWriter final : public SnapshotWriter {
 public:
  explicit PythonWriter(py::handle file) : file_(file) {}
  void begin_array(const ArrayInfo& array) override {
    file_.attr("begin_array")(to_python_text(array.name), static_cast<int>(array.type), array.size);
  }
  void write(std::span<const std::byte> bytes) override {
    file_.attr("write")(py::bytes(reinterpret_cast<const char*>(bytes.data()), bytes.size()));
  }
  void finish(const Dictionary& manifest) override { file_.attr("finish")(to_python(manifest)); }

 private:
  py::handle file_;
};

class PythonReader final : public SnapshotReader {
 public:
  explicit PythonReader(py::handle file) : file_(file) {}
  Dictionary read_manifest() override { return to_dictionary(file_.attr("read_manifest")(), 0); }
  std::vector<ArrayInfo> list_arrays() override {
    std::vector<ArrayInfo> arrays;
    for (const py::handle entry : file_.attr("list_arrays")()) {
      const auto parts = entry.cast<py::tuple>();
      arrays.push_back({to_value(parts[0], 0).text(), static_cast<ArrayInfo::Type>(parts[1].cast<int>()),
                        parts[2].cast<std::uint64_t>()});
    }
    return arrays;
  }
  void read(std::size_t index, std::uint64_t offset, std::span<std::byte> bytes) override {
    const py::bytes data = file_.attr("read")(index, offset, bytes.size());
    const std::string_view view = data;
    if (view.size() != bytes.size()) throw IOError("the file is truncated");
    std::memcpy(bytes.data(), view.data(), view.size());
  }

 private:
  py::handle file_;
};

void save(SharedKernel& self, py::handle file, const std::string& call) {
  PythonWriter writer(file);
  self.call([&](Kernel& kernel) { in_context([&] { return call; }, [&] { kernel.save(writer); }); });
}

void load(SharedKernel& self, py::handle file, const std::string& call) {
  PythonReader reader(file);
  self.call([&](Kernel& kernel) {
    in_context([&] { return call; }, [&] { kernel.load(reader); });
    self.begin_generation();
  });
}

const Binder checkpoint_binder([](py::module_&, py::class_<SharedKernel>& type) {
  type.def("save", save).def("load", load);
});

}  // namespace
}  // namespace nestling::bindings
