# Run by cpack on the staged files: lets the system's Python import moa.
if(CPACK_GENERATOR STREQUAL "DEB")
  set(packages "${CPACK_TEMPORARY_DIRECTORY}/usr/lib/python3/dist-packages")
  file(MAKE_DIRECTORY "${packages}")
  file(CREATE_LINK ../../../share/moa/python/moa "${packages}/moa" SYMBOLIC)
endif()
