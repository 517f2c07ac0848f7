# Read by find_package(nestling). It gives the target nestling::nestling and the function nestling_add_module.
include(${CMAKE_CURRENT_LIST_DIR}/nestlingTargets.cmake)

# nestling_add_module(<name> <source>...) builds <name>.so, which nest.Install and Kernel::install load.
function(nestling_add_module name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE nestling::nestling)
  # With hidden symbols, two modules can use the same class names, and a module can be unloaded.
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
endfunction()
