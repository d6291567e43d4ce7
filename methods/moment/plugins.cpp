#include "methods/moment/plugins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "io/text/typed_words.hpp"
#include "moment_solver/closures/closure_plugin.hpp"
#include "moment_solver/closures/plugin_checks.hpp"
#include "moment_solver/closures/plugin_verdicts.hpp"

namespace moa {
namespace {

/// None if the case's closure is built in, or unknown: a run of the PIC alone never asks for it.
const moment::Closure* plugin_closure(const Case& setup) {
  const auto& known = moment::known_closures();
  const auto found = std::ranges::find(known, setup.moment.closure, &moment::Closure::name);
  return found != known.end() && found->plugin ? &*found : nullptr;
}

ByName<double> fingerprints_of(const std::function<bool(const moment::Closure&)>& is_wanted) {
  ByName<double> all;
  for (const moment::Closure& closure : moment::known_closures()) {
    const int flavors = moment::why_refused(closure, 2).empty() ? 2 : 3;
    if (closure.plugin && moment::why_refused(closure, flavors).empty() && is_wanted(closure)) {
      all[closure.name] = moment::fingerprint(closure, flavors);
    }
  }
  return all;
}

}  // namespace

std::vector<std::string> load_plugins(const std::vector<std::string>& files) {
  std::vector<std::string> warnings;
  for (const std::string& file : files) {
    std::ranges::move(moment::plugin_warnings(moment::load_plugin(file)),
                      std::back_inserter(warnings));
  }
  return warnings;
}

std::vector<std::string> add_python_closure(const void* exported, const std::string& file,
                                            const std::string& source) {
  return moment::plugin_warnings(
      moment::add_python_closure(*static_cast<const MoaClosure2*>(exported), file, source));
}

std::string unused_plugin_notice(const Case& setup) {
  const moment::Closure& last = moment::known_closures().back();
  if (!last.plugin || last.plugin->is_python || plugin_closure(setup) != nullptr) {
    return "";
  }
  return fmt::format(
      "{}: moment.closure is \"{}\", so the plug-in {} is not used. To use it, add --set "
      "moment.closure={}",
      setup.file, setup.moment.closure, last.plugin->file, last.name);
}

std::optional<PluginRecord> plugin_record(const Case& setup) {
  const moment::Closure* closure = plugin_closure(setup);
  if (closure == nullptr) {
    return std::nullopt;
  }
  const moment::Plugin& plugin = *closure->plugin;
  PluginRecord record{
      .name = closure->name,
      .file = plugin.is_python ? plugin.file
                               : std::filesystem::absolute(plugin.file).lexically_normal().string(),
      .language = plugin.is_python ? "python" : "",
      .crc32 = fmt::format("{:08x}", plugin.crc32),
      .interface_version = plugin.interface_version,
      .fingerprint = moment::fingerprint(*closure, setup.flavors)};
  for (const moment::ClosureCheck& check : plugin.checks) {
    if (check.flavors == setup.flavors) {
      record.checks[check.name] = {check.passed, check.error};
    }
  }
  return record;
}

std::string plugin_phrase(const Case& setup) {
  const moment::Closure* closure = plugin_closure(setup);
  return closure == nullptr
             ? ""
             : fmt::format(", with {},", moment::plugin_title(closure->name, *closure->plugin));
}

ByName<double> loaded_fingerprints() {
  return fingerprints_of([](const moment::Closure& /*closure*/) { return true; });
}

ByName<double> needed_fingerprints(const std::string& text) {
  return fingerprints_of([&](const moment::Closure& closure) {
    return !closure.plugin->is_python ||
           folded(text).find(folded(closure.name)) != std::string::npos;
  });
}

bool same_fingerprint(double first, double second) { return std::abs(first - second) < 1e-9; }

}  // namespace moa
