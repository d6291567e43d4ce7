# The package that `cpack -G DEB` makes.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "Moa maintainers")
set(CPACK_PACKAGE_DESCRIPTION
  "Runs one JSON case through a two-moment solver and a particle-in-cell solver,
and compares them with each other and with linear theory.")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "python3 (>= 3.10), python3-h5py, python3-jinja2, python3-matplotlib, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${CMAKE_CURRENT_LIST_DIR}/debian/prerm")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_PRE_BUILD_SCRIPTS "${CMAKE_CURRENT_LIST_DIR}/debian/LinkPython.cmake")

string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
if(NOT (moa_sets STREQUAL moa_possible_sets AND MOA_LIBRARY AND type STREQUAL "RELEASE")
    OR "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_RELEASE}" MATCHES "-m(arch|cpu|avx|fma|sse)|-fsanitize")
  set(CPACK_PROJECT_CONFIG_FILE "${CMAKE_CURRENT_LIST_DIR}/debian/PortableBuild.cmake")
  set(CPACK_MOA_SOURCE "${PROJECT_SOURCE_DIR}")
  set(CPACK_MOA_BUILD "${PROJECT_BINARY_DIR}/portable")
endif()
include(CPack)
