# A function that the linker may merge with a copy from another file must have a vector type in its
# name. Otherwise a processor without this instruction set could be handed this copy of it.
execute_process(COMMAND "${NM}" --defined-only ${OBJECTS} OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
if(NOT symbols MATCHES "kernels_for")
  message(FATAL_ERROR "These are not the kernels: ${OBJECTS}")
endif()
string(REGEX MATCHALL " W [^\n]+" shared "${symbols}")
list(FILTER shared EXCLUDE REGEX "xsimd|__clang_call_terminate")
if(shared)
  message(FATAL_ERROR "Shared between instruction sets: ${shared}")
endif()
