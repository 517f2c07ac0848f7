# nestlingmodule.so, which real NEST loads. It compiles what it uses anew, because NEST's ABI may not be the library's.
include(cmake/find_nest.cmake)

set(offered_models
  iaf_psc_delta iaf_psc_delta_fixed_timestep_neuron iaf_psc_exp_htum aeif_psc_delta pp_psc_delta)
list(JOIN offered_models "|" any_offered)
list(JOIN offered_models "\",\"" offered_list)
set_source_files_properties(cpp/nest_module/adapter.cpp PROPERTIES
  COMPILE_DEFINITIONS NESTLING_OFFERED_MODELS="${offered_list}")

# The neuron framework, without the files that hold only other models.
file(GLOB framework CONFIGURE_DEPENDS cpp/core/*.cpp cpp/neurons/*.cpp)
set(module_sources cpp/nest_module/adapter.cpp cpp/node_api/neuron_node.cpp cpp/node_api/node.cpp)
foreach(source IN LISTS framework)
  file(READ ${source} text)
  if(NOT text MATCHES "BuiltinNeuron" OR text MATCHES "\"(${any_offered})\",")
    list(APPEND module_sources ${source})
  endif()
endforeach()

add_library(nestlingmodule MODULE ${module_sources})
# Hidden symbols let it share a process with libnestling.
set_target_properties(nestlingmodule PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_compile_features(nestlingmodule PRIVATE cxx_std_20)
# NEST steps one neuron at a time, which wide lanes would not speed up.
target_compile_definitions(nestlingmodule PRIVATE _GLIBCXX_USE_CXX11_ABI=${NEST_CXX11_ABI} NESTLING_WITHOUT_AVX512)
target_compile_options(nestlingmodule PRIVATE -ffp-contract=off -fno-math-errno)
target_include_directories(nestlingmodule PRIVATE ${PROJECT_BINARY_DIR}/include)
target_include_directories(nestlingmodule SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR} ${NEST_INCLUDE_DIR})
target_link_libraries(nestlingmodule PRIVATE GSL::gsl OpenMP::OpenMP_CXX)

if(NEST_HAS_BOOST)
  find_path(BOOST_INCLUDE_DIR boost/type_index.hpp)
  nestling_require("${BOOST_INCLUDE_DIR}" "the headers of Boost" libboost-dev boost-devel boost)
  target_include_directories(nestlingmodule SYSTEM PRIVATE ${BOOST_INCLUDE_DIR})
endif()
if(NEST_HAS_LIBLTDL)
  find_path(LTDL_INCLUDE_DIR ltdl.h)
  nestling_require("${LTDL_INCLUDE_DIR}" "the header of libltdl" libltdl-dev libtool-ltdl-devel libtool)
  target_include_directories(nestlingmodule SYSTEM PRIVATE ${LTDL_INCLUDE_DIR})
endif()
if(NEST_HAS_MPI)
  find_package(MPI REQUIRED COMPONENTS CXX)
  target_link_libraries(nestlingmodule PRIVATE MPI::MPI_CXX)
endif()
# NEST's own symbols are found when it loads the module.
if(APPLE)
  target_link_options(nestlingmodule PRIVATE -undefined dynamic_lookup)
endif()

install(TARGETS nestlingmodule LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/nest COMPONENT nest_module)
