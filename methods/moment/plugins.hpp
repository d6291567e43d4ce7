// Closure plug-ins, as commands and results know them. docs/plugins.md describes them.
#pragma once

#include <string>
#include <vector>

#include "core/base/by_name.hpp"
#include "core/case/case.hpp"

namespace moa {

/// Loads and checks the plug-ins, and returns a sentence for each check that one failed. Throws
/// InputError for one that cannot be used.
std::vector<std::string> load_plugins(const std::vector<std::string>& files);

/// The same for a closure that Python has wrapped as a MoaClosure2. `source` is its code.
std::vector<std::string> add_python_closure(const void* exported, const std::string& file,
                                            const std::string& source);

/// A sentence if plug-ins are loaded and the case uses none of them.
std::string unused_plugin_notice(const Case& setup);

/// What a result keeps of the plug-in that it was made with.
struct PluginRecord {
  struct Check {
    bool passed = false;
    std::optional<double> error;
  };

  std::string name;
  std::string file;
  std::string language;  // empty for a shared library
  std::string crc32;
  int interface_version = 0;
  std::optional<double> fingerprint;
  ByName<Check> checks;
};

/// None if the case's closure is built in.
std::optional<PluginRecord> plugin_record(const Case& setup);

/// Such as `, with the closure "mine" of the plug-in mine.so,`. Empty for a built-in closure.
std::string plugin_phrase(const Case& setup);

/// The fingerprint of each loaded plug-in, by the name of its closure.
ByName<double> loaded_fingerprints();

/// The same without the closures from Python that `text` does not name, since the executable could
/// never load those again.
ByName<double> needed_fingerprints(const std::string& text);

/// Whether two fingerprints are those of one closure, to round-off.
bool same_fingerprint(double first, double second);

}  // namespace moa
