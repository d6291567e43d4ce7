#include "moment_solver/closures/plugin_verdicts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>

namespace moa::moment {
namespace {

std::string describe_failure(const Closure& closure, const ClosureCheck& check,
                             const std::string& flavors) {
  static const std::map<std::string, std::string> faults{
      {"finite",
       "returns NaN or infinity, or throws, on ordinary moments, a pure flavor, no flux, a beam or "
       "a flux factor just above 1"},
      {"hermitian", "is not Hermitian in flavor"},
      {"symmetric", "is not symmetric in its space indices"},
      {"trace", "breaks Tr P = N over the space indices"},
      {"rotation", "is not covariant under rotations"},
      {"flavor_basis", "depends on the flavor basis"},
      {"conjugation", "changes under complex conjugation, which linear theory leaves out"},
      {"scaling", "depends on the unit of density, which is arbitrary"},
      {"isotropic_limit", "misses the isotropic limit, P = N/3"},
      {"beam_limit", "misses the beam limit, P = v v N"}};
  if (!check.failure.empty()) {
    return fmt::format("in the check \"{}\" with {} flavors, {}", check.name, flavors,
                       check.failure);
  }
  return fmt::format(
      "{}: with {} flavors, the {} closure \"{}\" {}{}", closure.plugin->file, flavors,
      closure.plugin->is_python ? "Python" : "plug-in's", closure.name, faults.at(check.name),
      std::isfinite(check.error) ? fmt::format(" (an error of {:.2g} Tr N)", check.error)
                                 : std::string());
}

}  // namespace

std::string plugin_title(const std::string& name, const Plugin& plugin) {
  return plugin.is_python ? fmt::format("the Python closure \"{}\" of {}", name, plugin.file)
                          : fmt::format("the closure \"{}\" of the plug-in {}", name, plugin.file);
}

std::string why_refused(const Closure& closure, int flavors) {
  if (closure.plugin) {
    for (const ClosureCheck& check : closure.plugin->checks) {
      if (check.flavors == flavors && check.required && !check.passed) {
        return describe_failure(closure, check, std::to_string(flavors));
      }
    }
  }
  return "";
}

std::vector<std::string> plugin_warnings(const Closure& closure) {
  std::vector<std::string> warnings;
  std::map<std::string, std::vector<int>> failing;  // numbers of flavors, by check
  std::vector<const ClosureCheck*> firsts;
  for (const int flavors : {2, 3}) {
    if (const std::string why = why_refused(closure, flavors); !why.empty()) {
      warnings.push_back(why + ". It cannot run such cases.");
      continue;
    }
    for (const ClosureCheck& check : closure.plugin.value().checks) {
      if (check.flavors == flavors && !check.passed) {
        if (failing[check.name].empty()) {
          firsts.push_back(&check);
        }
        failing[check.name].push_back(flavors);
      }
    }
  }
  for (const ClosureCheck* check : firsts) {
    const std::string flavors = fmt::format("{}", fmt::join(failing[check->name], " and "));
    warnings.push_back(describe_failure(closure, *check, flavors) + ".");
  }
  return warnings;
}

}  // namespace moa::moment
