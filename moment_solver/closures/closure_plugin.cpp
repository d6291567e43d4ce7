#include "moment_solver/closures/closure_plugin.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <filesystem>

#include "io/files/files.hpp"
#include "moment_solver/closures/plugin_checks.hpp"
#include "moment_solver/closures/plugin_interfaces.hpp"
#include "moment_solver/closures/plugin_verdicts.hpp"

namespace moa::moment {
namespace {

/// What the library exports, which begins with its interface version. The library stays loaded
/// until the program ends.
const int& open_plugin(const std::string& file) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) {
    throw InputError("the command line", "--plugin", "\"" + file + "\"", "there is no such file");
  }
  if (file.ends_with(".py")) {
    throw InputError("the command line", "--plugin", "\"" + file + "\"",
                     "it must be a shared library. A closure in Python is used from Python, by "
                     "moa.run, moa.stability and moa.score_closures");
  }
  // Without a slash, the loader would search the system's libraries for the name.
  void* library = dlopen(std::filesystem::absolute(file).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    throw InputError(
        fmt::format("{}: the plug-in cannot be loaded: {}. It must be a shared library, built with "
                    "-shared -fPIC for this machine",
                    file, dlerror()));
  }
  const auto entry = reinterpret_cast<const int* (*)()>(dlsym(library, "moa_closure"));
  const int* exported = entry == nullptr ? nullptr : entry();
  if (exported == nullptr) {
    throw InputError(file +
                     ": the library exports no closure. Its source must end with "
                     "MOA_CLOSURE_2(\"name\", Class) or MOA_CLOSURE(\"name\", function)");
  }
  return *exported;
}

/// The name becomes a folder beside that of the PIC's run, and a word of --only.
void check_plugin_name(const std::string& file, const std::string& name) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
  };
  if (name.empty() || name.size() > 40 || name == "pic" || !std::ranges::all_of(name, plain)) {
    throw InputError(file, "the closure's name", "\"" + name + "\"",
                     "it must be 1 to 40 letters, digits, _ and -, and not \"pic\"");
  }
}

std::uint32_t checksum_of(const std::string& bytes) {
  return static_cast<std::uint32_t>(
      crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

template <class Exported>
Closure checked_closure(const Exported& exported, const Plugin& origin) {
  if (exported.name == nullptr || exported.pressure == nullptr) {
    throw InputError(origin.file + ": the plug-in's MoaClosure lacks its name or its function");
  }
  check_plugin_name(origin.file, exported.name);
  Closure closure = closure_from(exported, origin);
  for (const int flavors : {2, 3}) {
    std::vector<ClosureCheck> checks;
    if constexpr (std::same_as<Exported, MoaClosure>) {
      checks = check_plugin(exported, flavors);
    } else {
      checks = check_plugin(closure, flavors);
    }
    std::ranges::move(checks, std::back_inserter(closure.plugin.value().checks));
  }
  return closure;
}

}  // namespace

const Closure& load_plugin(const std::string& file) {
  const int& version = open_plugin(file);
  if (version != closure::interface_version && version != closure2::interface_version) {
    throw InputError(file, "the plug-in's interface version", std::to_string(version),
                     "this Moa needs version 1 or 2. Build it again with this Moa's headers");
  }
  const Plugin origin{
      .file = file, .crc32 = checksum_of(read_text_file(file)), .interface_version = version};
  Closure closure = version == closure::interface_version
                        ? checked_closure(reinterpret_cast<const MoaClosure&>(version), origin)
                        : checked_closure(reinterpret_cast<const MoaClosure2&>(version), origin);
  if (!why_refused(closure, 2).empty() && !why_refused(closure, 3).empty()) {
    throw InputError(why_refused(closure, 2));
  }
  return register_closure(std::move(closure));
}

const Closure& add_python_closure(const MoaClosure2& exported, const std::string& file,
                                  const std::string& source) {
  return register_closure(
      checked_closure(exported, {.file = file,
                                 .crc32 = checksum_of(source),
                                 .interface_version = exported.interface_version,
                                 .is_python = true}));
}

}  // namespace moa::moment
