// What `moa closures` reads: cases, and lists of closures.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"
#include "io/text/word_list.hpp"
#include "methods/moment/moment_method.hpp"
#include "moment_solver/closures/closure_registry.hpp"
#include "simulation/setup/run_plan.hpp"
#include "studies/closures/closure_study.hpp"

namespace moa {
Case case_to_score(Case setup, const std::vector<std::string>& settings) {
  const std::string file = setup.file;
  setup.moment.use_scheme(Scheme::invariant);
  // Some closures depend on the flavor basis, and so cannot have a carrier wave.
  setup.domain.automatic_carrier = false;
  if (setup.domain.carrier_per_cm != Vector3{}) {
    throw InputError(file, "domain.carrier_per_cm",
                     fmt::format("[{}]", fmt::join(setup.domain.carrier_per_cm, ", ")),
                     "closures are scored without a carrier wave, so it must be [0, 0, 0]");
  }
  const std::string preset = setup.moment.closure;
  std::vector<std::string> knobs = settings;
  std::erase_if(
      knobs, [](const std::string& setting) { return !setting.starts_with(moment_method_name); });
  Json document = case_to_json(setup);
  apply_settings(document, knobs, file);
  setup = case_from_json(document, file);
  if (setup.moment.scheme != Scheme::invariant) {
    throw InputError("the command line", "moment.scheme",
                     quoted_excerpt(moment_method().describe(setup).scheme),
                     "closures are scored in the invariant scheme. Set its knobs one by one");
  }
  if (setup.moment.closure != preset) {
    throw InputError("the command line", "moment.closure", "\"" + setup.moment.closure + "\"",
                     "--only chooses the closures to score");
  }
  return complete_case(std::move(setup));
}

std::vector<std::string> closures_to_score(const std::string& only) {
  std::vector<std::string> names = words_in(only);
  for (const std::string& name : names) {
    moment::closure_named(name, "the command line", "--only");
  }
  if (names.empty()) {
    std::ranges::transform(moment::known_closures(), std::back_inserter(names),
                           &moment::Closure::name);
  }
  return names;
}

}  // namespace moa
