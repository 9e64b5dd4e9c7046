# Runs at every build, and touches the header only when the commit has changed.
set(commit unknown)
if(EXISTS ${source}/.git)
  execute_process(COMMAND git describe --always --abbrev=40 --dirty --exclude=* WORKING_DIRECTORY ${source}
    RESULT_VARIABLE failed OUTPUT_VARIABLE described OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(NOT failed)
    set(commit ${described})
  endif()
endif()
file(CONFIGURE OUTPUT ${header} CONTENT "#define UPSCALING_COMMIT \"${commit}\"\n")
