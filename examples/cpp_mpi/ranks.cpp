// Run with `mpirun -n 2 ./ranks`. Each rank prints the spikes of its own neurons.
#include <cstdio>
#include <nestling/kernel/kernel.hpp>
#include <nestling/kernel/mpi_communicator.hpp>

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  try {
    nestling::Kernel kernel(std::make_shared<nestling::MpiCommunicator>(MPI_COMM_WORLD));
    const auto cells = kernel.create("iaf_psc_delta", 10);
    const auto recorder = kernel.create("spike_recorder");
    kernel.connect(kernel.create("poisson_generator", 1, {{"rate", 2000.0}}), cells);
    kernel.connect(cells, cells, {{"rule", "fixed_indegree"}, {"indegree", 3}}, {{"weight", -2.0}});
    kernel.connect(cells, recorder);
    kernel.simulate(50.0);

    const auto spikes = kernel.events(recorder[0]);
    for (std::size_t i = 0; i < spikes.times.size(); ++i) std::printf("%u %.1f\n", spikes.senders[i], spikes.times[i]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);  // The other ranks may be waiting for this one.
  }
  MPI_Finalize();
}
