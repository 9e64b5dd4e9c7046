# SuiteSparse ships CMake files only from version 7 on. Defines CHOLMOD::CHOLMOD, which brings KLU and BLAS with it.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse)
find_library(CHOLMOD_LIBRARY cholmod)
find_library(KLU_LIBRARY klu)
find_library(CHOLMOD_BLAS_LIBRARY NAMES blas openblas) # the system's choice, which CHOLMOD also loads
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(CHOLMOD REQUIRED_VARS CHOLMOD_LIBRARY KLU_LIBRARY CHOLMOD_BLAS_LIBRARY CHOLMOD_INCLUDE_DIR)
if(CHOLMOD_FOUND AND NOT TARGET CHOLMOD::CHOLMOD)
  add_library(CHOLMOD::CHOLMOD UNKNOWN IMPORTED)
  set_target_properties(CHOLMOD::CHOLMOD PROPERTIES
    IMPORTED_LOCATION "${CHOLMOD_LIBRARY}" INTERFACE_INCLUDE_DIRECTORIES "${CHOLMOD_INCLUDE_DIR}"
    INTERFACE_LINK_LIBRARIES "${KLU_LIBRARY};${CHOLMOD_BLAS_LIBRARY}")
endif()
