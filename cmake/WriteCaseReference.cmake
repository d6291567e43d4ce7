# Rewrites what the manual takes from the declaration of the case's keys. MOA is the executable and
# DOCS the manual's folder.
execute_process(COMMAND "${MOA}" schema OUTPUT_VARIABLE schema COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND "${MOA}" schema --markdown OUTPUT_VARIABLE tables COMMAND_ERROR_IS_FATAL ANY)

set(marker "<!-- The rest is generated: cmake --build build --target case_reference -->\n")
file(READ "${DOCS}/cases.md" page)
string(FIND "${page}" "${marker}" start)
if(start EQUAL -1)
  message(FATAL_ERROR "${DOCS}/cases.md lacks the line ${marker}")
endif()
string(SUBSTRING "${page}" 0 ${start} prose)
file(WRITE "${DOCS}/cases.md" "${prose}${marker}${tables}")
file(WRITE "${DOCS}/case.schema.json" "${schema}")
