// The keys of result.json, which docs/files.md lists. Results also travel between ranks in them.
#pragma once

#include "comparison/results/result.hpp"
#include "io/files/formats.hpp"
#include "io/files/json_fields.hpp"

namespace moa {

namespace theory {

constexpr auto names_of(Outcome /*tag*/) {
  return std::array{"stable", "unstable", "unresolved", "failed"};
}

/// Only a mode that is known to be stable has a growth rate of zero; an unknown one has null.
void fields(JsonFields& f, Mode& mode);

}  // namespace theory

/// Whether a mode grows, and none if that is not known.
std::optional<bool> known_to_grow(const theory::Mode& mode);

/// The same with k_max in place of the frequency.
void peak_fields(JsonFields& f, theory::Mode& mode);

/// The words under "flags", and all the rest under "flag_details".
void flag_fields(JsonFields& f, std::vector<Flag>& flags);

void fields(JsonFields& f, PluginRecord& plugin);
void fields(JsonFields& f, SpeciesState& species);
void fields(JsonFields& f, LocalMode& local);
void fields(JsonFields& f, MethodResult& result);
void fields(JsonFields& f, Result& result);

}  // namespace moa
