# Finds an installed NEST 3.10, from a wheel or from source, through the Python that imports it.
# Sets NEST_INCLUDE_DIR, NEST_CXX11_ABI, NEST_HAS_BOOST, NEST_HAS_LIBLTDL and NEST_HAS_MPI.
if(NOT NESTLING_NEST_PYTHON AND DEFINED ENV{NESTLING_NEST_PYTHON})
  set(NESTLING_NEST_PYTHON $ENV{NESTLING_NEST_PYTHON} CACHE FILEPATH "A Python that imports real NEST" FORCE)
endif()
find_program(NESTLING_NEST_PYTHON NAMES python3 python DOC "A Python that imports real NEST")

execute_process(
  COMMAND ${NESTLING_NEST_PYTHON} -c "import importlib.util as u; print(u.find_spec('nest').origin)"
  OUTPUT_VARIABLE nest_package OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
cmake_path(GET nest_package PARENT_PATH nest_package)
file(GLOB nest_kernel "${nest_package}/nestkernel_api*.so")
# A wheel has its headers in the package. A source build has the package in <prefix>/lib/python3.x/site-packages.
find_path(NEST_INCLUDE_DIR nest_extension_interface.h
  PATHS "${nest_package}" "${nest_package}/../../../.." PATH_SUFFIXES include/nest NO_DEFAULT_PATH NO_CACHE)
if(NOT nest_kernel OR NOT NEST_INCLUDE_DIR)
  message(FATAL_ERROR "${NESTLING_NEST_PYTHON} has no NEST with headers. Install it with\n"
    "  pip install nest-simulator==3.10.0\n"
    "or name another Python with -DNESTLING_NEST_PYTHON=<path>")
endif()

file(STRINGS ${NEST_INCLUDE_DIR}/config.h nest_config
  REGEX "^#define (NEST_VERSION|HAVE_BOOST|HAVE_LIBLTDL|HAVE_MPI) ")
string(REGEX MATCH "NEST_VERSION \"([^\"]*)\"" nest_version "${nest_config}")
set(nest_version "${CMAKE_MATCH_1}")
if(NOT nest_version MATCHES "^3\\.10([^0-9]|$)")
  message(FATAL_ERROR "nestlingmodule needs NEST 3.10, but ${nest_package} has version ${nest_version}")
endif()
string(REGEX MATCH HAVE_BOOST NEST_HAS_BOOST "${nest_config}")
string(REGEX MATCH HAVE_LIBLTDL NEST_HAS_LIBLTDL "${nest_config}")
string(REGEX MATCH HAVE_MPI NEST_HAS_MPI "${nest_config}")

# NEST's wheels use the old std::string of libstdc++, and builds from source the new one, which shows in symbol names.
list(GET nest_kernel 0 nest_kernel)
execute_process(
  COMMAND ${NESTLING_NEST_PYTHON} -c
    "import re, sys; print(int(bool(re.search(rb'_ZNK?4nest\\w*cxx11', open(sys.argv[1], 'rb').read()))))" ${nest_kernel}
  OUTPUT_VARIABLE NEST_CXX11_ABI OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
message(STATUS "Found NEST ${nest_version}: ${NEST_INCLUDE_DIR} (_GLIBCXX_USE_CXX11_ABI=${NEST_CXX11_ABI})")
