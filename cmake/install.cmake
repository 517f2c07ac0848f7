# The library, its public headers and the package for find_package(nestling). The installed tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(generated ${PROJECT_BINARY_DIR}/generated)
file(CONFIGURE OUTPUT ${generated}/nestling/version.hpp
  CONTENT "#pragma once\n\n#define NESTLING_VERSION_STRING \"@PROJECT_VERSION@\"\n" @ONLY)
target_include_directories(nestling PUBLIC $<BUILD_INTERFACE:${generated}>)

# All else is private, and free to change.
set(public_headers
  core/connection_id core/dictionary core/errors core/fields core/lanes core/messages core/parameter core/random
  core/recording core/time_grid core/types
  kernel/block_communicator kernel/communicator kernel/kernel kernel/snapshot
  neurons/definition neurons/model
  node_api/events node_api/models node_api/module node_api/neuron node_api/neuron_node node_api/node)
if(NESTLING_MPI)
  list(APPEND public_headers kernel/mpi_communicator)
endif()
foreach(header IN LISTS public_headers)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES cpp/${header}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/nestling/${folder} COMPONENT library)
endforeach()
install(FILES ${generated}/nestling/version.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/nestling COMPONENT library)

install(TARGETS nestling EXPORT nestling
  LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT library
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/nestling)
install(EXPORT nestling NAMESPACE nestling:: FILE nestlingTargets.cmake DESTINATION ${package} COMPONENT library)
write_basic_package_version_file(${generated}/nestlingConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/nestlingConfig.cmake ${generated}/nestlingConfigVersion.cmake DESTINATION ${package}
  COMPONENT library)
