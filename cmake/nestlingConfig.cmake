# Read by find_package(nestling). It gives the target nestling::nestling and the function nestling_add_module.
include(${CMAKE_CURRENT_LIST_DIR}/nestlingTargets.cmake)

# find_package(nestling COMPONENTS mpi) also gives nestling::mpi, for programs that use MpiCommunicator.
if("mpi" IN_LIST nestling_FIND_COMPONENTS AND NOT TARGET nestling::mpi)
  get_target_property(_nestling_includes nestling::nestling INTERFACE_INCLUDE_DIRECTORIES)
  list(GET _nestling_includes 0 _nestling_includes)
  if(NOT EXISTS ${_nestling_includes}/nestling/kernel/mpi_communicator.hpp)
    message(FATAL_ERROR "This nestling was installed without MPI support; configure it with -DNESTLING_MPI=ON")
  endif()
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  add_library(nestling::mpi INTERFACE IMPORTED)
  target_link_libraries(nestling::mpi INTERFACE nestling::nestling MPI::MPI_CXX)
endif()

# nestling_add_module(<name> <source>...) builds <name>.so, which nest.Install and Kernel::install load.
function(nestling_add_module name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE nestling::nestling)
  # With hidden symbols, two modules can use the same class names, and a module can be unloaded.
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
endfunction()
