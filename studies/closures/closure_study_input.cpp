// What `moa closures` reads: cases, and lists of closures.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"
#include "io/cases/case_syntax.hpp"
#include "io/text/word_list.hpp"
#include "methods/moment/moment_method.hpp"
#include "moment_solver/closures/closure_registry.hpp"
#include "simulation/setup/run_plan.hpp"
#include "studies/cases/case_order.hpp"
#include "studies/closures/closure_study.hpp"

namespace moa {

Case case_to_score(Case setup, const std::vector<std::string>& settings) {
  const std::string file = setup.file;
  const bool high_order = setup.moment.scheme == Scheme::high_order;
  setup.moment.use_scheme(high_order ? Scheme::high_order : Scheme::invariant);
  const std::string preset = setup.moment.closure;
  std::vector<std::string> knobs = settings;
  std::erase_if(
      knobs, [](const std::string& setting) { return !setting.starts_with(moment_method_name); });
  Json document = case_to_json(setup);
  apply_settings(document, knobs, file);
  // A setting may have replaced the whole object, and a case that is spelled out has other
  // defaults.
  if (Json& keys = document[moment_method_name];
      high_order &&
      (keys.is_null() || (keys.is_object() && find_typed_key(keys, "scheme") == nullptr))) {
    keys["scheme"] = "high_order";
  }
  const std::shared_ptr<const Profile> profile = setup.profile;
  setup = case_from_json(document, file);
  setup.profile = profile;
  if (setup.moment.scheme == Scheme::paper) {
    throw InputError("the command line", "moment.scheme",
                     quoted_excerpt(moment_method().describe(setup).scheme),
                     "closures are scored in the invariant or the high_order scheme. Set their "
                     "knobs one by one");
  }
  if (setup.moment.closure != preset) {
    throw InputError("the command line", "moment.closure", "\"" + setup.moment.closure + "\"",
                     "--only chooses the closures to score");
  }
  return complete_case(std::move(setup));
}

Case read_case_to_score(const std::string& file, const std::vector<std::string>& settings,
                        const Communicator& ranks, const RunControl& control) {
  return case_from_root(
      file, ranks, [&] { return case_to_score(read_case({file, settings}, control), settings); });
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
