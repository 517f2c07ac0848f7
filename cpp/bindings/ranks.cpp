// Lets the kernel exchange spikes through mpi4py, so that one build serves any MPI.
#include "nestling/kernel/block_communicator.hpp"
#include "shared_kernel.hpp"

namespace nestling::bindings {
namespace {

class PythonCommunicator final : public BlockCommunicator {
 public:
  explicit PythonCommunicator(const py::object& communicator)
      : gather_(communicator.attr("Allgather")),
        rank_(communicator.attr("rank").cast<int>()),
        size_(communicator.attr("size").cast<int>()) {}
  int rank() const override { return rank_; }
  int size() const override { return size_; }

 private:
  void gather_blocks(std::span<const std::byte> mine, std::span<std::byte> all) override {
    const py::gil_scoped_acquire gil;
    try {
      gather_(py::memoryview::from_memory(mine.data(), std::ssize(mine)),
              py::memoryview::from_memory(all.data(), std::ssize(all)));
    } catch (const py::error_already_set& error) {
      throw Error("MPIErrorCode", error.what());
    }
  }

  py::object gather_;
  int rank_;
  int size_;
};

const Binder rank_binder([](py::module_&, py::class_<SharedKernel>& type) {
  type.def("set_communicator",
           [](SharedKernel& self, const py::object& communicator) {
             self.call([&](Kernel&) { self.replace(Kernel(std::make_shared<PythonCommunicator>(communicator))); });
           })
      .def("synchronize", [](SharedKernel& self, std::string_view activity) {
        self.call([&](Kernel& kernel) { kernel.synchronize(activity); });
      });
});

}  // namespace
}  // namespace nestling::bindings
