#include "studies/cases/case_order.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"
#include "io/cases/user_case.hpp"
#include "io/profiles/cell_profile.hpp"
#include "io/text/typed_words.hpp"
#include "io/text/word_list.hpp"
#include "simulation/setup/run_plan.hpp"

namespace moa {

std::vector<std::string> listed_methods(const std::string& list) {
  std::vector<std::string> names = words_in(list);
  const bool all_known = std::ranges::all_of(
      names, [](const std::string& name) { return find_method(name) != nullptr; });
  if (!all_known) {
    throw InputError(
        "the command line", "--method", quoted_excerpt(list),
        fmt::format("it must be some of {}, with commas between", fmt::join(method_names(), ", ")));
  }
  return names;
}

Case read_case(const CaseOrder& order, const RunControl& control) {
  CaseWithWarnings read = read_user_case(order.file, order.settings);
  for (const std::string& warning : read.warnings) {
    control.notify("warning: " + warning);
  }
  return std::move(read.setup);
}

Case case_from_root(const std::string& file, const Communicator& ranks,
                    const std::function<Case()>& make) {
  std::shared_ptr<const Profile> profile;
  const std::string text = ranks.from_root([&] {
    const Case made = make();
    profile = made.profile;
    return case_text(made);
  });
  Case setup = case_from_text(text, input_name(file));
  if (setup.profile && setup.profile->is_by_cell()) {
    setup.profile = ranks.size() == 1 ? profile : cell_profile_from_root(profile.get(), ranks);
  }
  return setup;
}

RunRequest read_request(const CaseOrder& order, const Communicator& ranks,
                        const RunControl& control) {
  const std::vector<std::string> methods =
      order.methods.empty() ? default_methods() : order.methods;
  check_reference("the command line", order.reference, methods);
  const Case setup = case_from_root(
      order.file, ranks, [&] { return complete_case(read_case(order, control), methods); });
  return {setup, methods, order.seeds, order.directory, order.reference};
}

void check_reference(const std::string& where, const std::string& reference,
                     const std::vector<std::string>& methods) {
  if (!reference.empty() && std::ranges::count(methods, reference) == 0) {
    throw InputError(where, "--reference", quoted_excerpt(reference),
                     fmt::format("it must be one of the methods, which --method chooses: {}",
                                 fmt::join(methods, ", ")));
  }
}

}  // namespace moa
