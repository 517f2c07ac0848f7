#pragma once

#include <mpi.h>

#include <climits>

#include "nestling/core/errors.hpp"
#include "nestling/kernel/block_communicator.hpp"

namespace nestling {

/// Spreads a kernel over the ranks of an MPI communicator: `Kernel kernel(std::make_shared<MpiCommunicator>(comm))`.
/// It is compiled into the program, so the library itself depends on no MPI. Link `nestling::mpi`.
/// Only the thread that calls the kernel calls MPI.
class MpiCommunicator final : public BlockCommunicator {
 public:
  explicit MpiCommunicator(MPI_Comm communicator = MPI_COMM_WORLD) {
    // A duplicate keeps the kernel's messages apart from the program's.
    check(MPI_Comm_dup(communicator, &communicator_));
    check(MPI_Comm_rank(communicator_, &rank_));
    check(MPI_Comm_size(communicator_, &size_));
  }
  MpiCommunicator(const MpiCommunicator&) = delete;
  MpiCommunicator& operator=(const MpiCommunicator&) = delete;
  ~MpiCommunicator() override {
    int has_ended = 0;
    MPI_Finalized(&has_ended);
    if (!has_ended) MPI_Comm_free(&communicator_);
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

 private:
  static void check(int code) {
    if (code != MPI_SUCCESS) throw Error("MPIErrorCode", join("MPI failed with error code ", code));
  }
  void gather_blocks(std::span<const std::byte> mine, std::span<std::byte> all) override {
    if (mine.size() > INT_MAX) throw KernelException("a rank cannot send ", mine.size(), " bytes at once");
    const int count = static_cast<int>(mine.size());
    check(MPI_Allgather(mine.data(), count, MPI_BYTE, all.data(), count, MPI_BYTE, communicator_));
  }

  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace nestling
