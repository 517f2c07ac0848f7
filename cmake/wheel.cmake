# What a wheel holds beside the Python package. Its install prefix is nestling/_cpp, which thus gets the C++ package.
if(APPLE)
  set_target_properties(_core PROPERTIES INSTALL_RPATH @loader_path/_cpp/lib)
else()
  set_target_properties(_core PROPERTIES INSTALL_RPATH $ORIGIN/_cpp/lib)
endif()
# For a GSL outside the system's folders, as from conda or an environment module.
set_target_properties(nestling PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS _core LIBRARY DESTINATION ${SKBUILD_PLATLIB_DIR}/nestling COMPONENT python)
# nestling.pth names a folder beside itself, so an editable install needs a copy of both too.
install(FILES python/nestling.pth DESTINATION ${SKBUILD_PLATLIB_DIR} COMPONENT python)
install(DIRECTORY python/_nestling_alias DESTINATION ${SKBUILD_PLATLIB_DIR} COMPONENT python
  PATTERN __pycache__ EXCLUDE)
