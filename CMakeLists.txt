cmake_minimum_required(VERSION 3.22)
project(nestling VERSION 0.1.0 LANGUAGES CXX)

option(NESTLING_PYTHON "Build the Python extension" OFF)
option(NESTLING_TESTS "Build the C++ tests" OFF)
option(NESTLING_MPI "Install MpiCommunicator, with which C++ programs run on several ranks" ON)
option(NESTLING_NEST_MODULE "Build nestlingmodule, which real NEST loads" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/dependencies.cmake)

# Sources include each other as "nestling/core/...", just as users of the installed headers do.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
file(RELATIVE_PATH sources_from_include ${PROJECT_BINARY_DIR}/include ${PROJECT_SOURCE_DIR}/cpp)
file(CREATE_LINK ${sources_from_include} ${PROJECT_BINARY_DIR}/include/nestling SYMBOLIC)
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -Wno-psabi)

file(GLOB sources CONFIGURE_DEPENDS
  cpp/core/*.cpp cpp/neurons/*.cpp cpp/synapses/*.cpp cpp/devices/*.cpp cpp/network/*.cpp cpp/kernel/*.cpp
  cpp/node_api/*.cpp cpp/checkpoint/*.cpp)
add_library(nestling SHARED ${sources})
add_library(nestling::nestling ALIAS nestling)
target_compile_features(nestling PUBLIC cxx_std_20)
# Fused multiply-adds would make results depend on the CPU.
target_compile_options(nestling PUBLIC -ffp-contract=off PRIVATE -fno-semantic-interposition -fno-math-errno)
target_include_directories(nestling PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
target_include_directories(nestling SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR})
target_link_libraries(nestling PRIVATE GSL::gsl OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})
set_source_files_properties(cpp/kernel/status.cpp PROPERTIES COMPILE_DEFINITIONS NESTLING_VERSION="${PROJECT_VERSION}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(cpp/core/exp_avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-O2")
endif()

include(cmake/install.cmake)
if(NESTLING_NEST_MODULE)
  include(cmake/nest_module.cmake)
endif()

if(NESTLING_PYTHON)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  # Most of the time to compile each file would go into the same parts of pybind11.
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(_core PRIVATE nestling)
  if(SKBUILD)
    include(cmake/wheel.cmake)
  endif()
endif()

if(NESTLING_TESTS)
  enable_testing()
  find_package(doctest REQUIRED)
  file(GLOB test_sources CONFIGURE_DEPENDS tests/cpp/*.cpp)
  add_executable(nestling_tests ${test_sources})
  target_compile_options(nestling_tests PRIVATE -O0)
  target_link_libraries(nestling_tests PRIVATE nestling doctest::doctest)
  add_test(NAME nestling_tests COMMAND nestling_tests)
endif()
