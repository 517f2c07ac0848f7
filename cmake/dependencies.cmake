# Finds what the library needs, or stops with the command that installs it.
function(nestling_require found name debian fedora homebrew)
  if(NOT found)
    message(FATAL_ERROR "nestling needs ${name}, which was not found. Install it with\n"
      "  Debian, Ubuntu: sudo apt-get install ${debian}\n"
      "  Fedora:         sudo dnf install ${fedora}\n"
      "  macOS:          brew install ${homebrew}\n")
  endif()
endfunction()

find_package(GSL QUIET)
nestling_require("${GSL_FOUND}" "the GNU Scientific Library" libgsl-dev gsl-devel gsl)
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp)
nestling_require("${XSIMD_INCLUDE_DIR}" xsimd libxsimd-dev xsimd-devel xsimd)
find_package(OpenMP QUIET COMPONENTS CXX)
nestling_require("${OpenMP_CXX_FOUND}" OpenMP libomp-dev libomp-devel libomp)
