#include "moment_solver/closures/closure_plugin.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/base/errors.hpp"
#include "core/mesh/moment_fields.hpp"
#include "io/files/files.hpp"
#include "moment_solver/closures/plugin_call.hpp"

namespace moa::moment {
namespace {

/// The library stays loaded until the program ends.
const MoaClosure& open_plugin(const std::string& file) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) {
    throw InputError("the command line", "--plugin", "\"" + file + "\"", "there is no such file");
  }
  // Without a slash, the loader would search the system's libraries for the name.
  void* library = dlopen(std::filesystem::absolute(file).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    throw InputError(
        fmt::format("{}: the plug-in cannot be loaded: {}. It must be a shared library, built with "
                    "-shared -fPIC for this machine",
                    file, dlerror()));
  }
  const auto entry = reinterpret_cast<const MoaClosure* (*)()>(dlsym(library, "moa_closure"));
  const MoaClosure* plugin = entry == nullptr ? nullptr : entry();
  if (plugin == nullptr) {
    throw InputError(file +
                     ": the library exports no closure. Its source must end with "
                     "MOA_CLOSURE(\"name\", function)");
  }
  if (plugin->interface_version != closure::interface_version) {
    throw InputError(file, "the plug-in's interface version",
                     std::to_string(plugin->interface_version),
                     fmt::format("this Moa needs version {}. Build it again with this Moa's "
                                 "moa/closure.hpp",
                                 closure::interface_version));
  }
  if (plugin->name == nullptr || plugin->pressure == nullptr) {
    throw InputError(file + ": the plug-in's MoaClosure lacks its name or its function");
  }
  return *plugin;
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

CellPressure plugin_pressure(const MoaClosure& plugin, int flavors, const CellMoments& own,
                             const CellMoments& other) {
  CellPressure packed{};
  if (own == CellMoments{}) {
    return packed;  // spares every plug-in the division of zero by zero
  }
  const PlainPressure p =
      call_plugin(plugin, flavors, plain_moments(flavors, own),
                  plugin.sees_both_kinds != 0 ? plain_moments(flavors, other) : PlainMoments());
  for (int j = 0; j < 3; ++j) {
    for (int k = j; k < 3; ++k) {
      packed[tensor_index(j, k)] = packed_matrix(flavors, p[3 * j + k]);
    }
  }
  return packed;
}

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
  return fmt::format("{}: with {} flavors, the plug-in's closure \"{}\" {}{}", closure.plugin->file,
                     flavors, closure.name, faults.at(check.name),
                     std::isfinite(check.error)
                         ? fmt::format(" (an error of {:.2g} Tr N)", check.error)
                         : std::string());
}

}  // namespace

const Closure& load_plugin(const std::string& file) {
  const MoaClosure& plugin = open_plugin(file);
  check_plugin_name(file, plugin.name);
  const std::string bytes = read_text_file(file);
  Closure closure{
      .name = plugin.name,
      .function = std::bind_front(plugin_pressure, std::cref(plugin)),
      .sees_both_kinds = plugin.sees_both_kinds != 0,
      .cost = 30,
      .plugin = Plugin{.file = file,
                       .crc32 = static_cast<std::uint32_t>(
                           crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size())),
                       .interface_version = plugin.interface_version}};
  for (const int flavors : {2, 3}) {
    std::ranges::move(check_plugin(plugin, flavors), std::back_inserter(closure.plugin->checks));
  }
  if (!why_refused(closure, 2).empty() && !why_refused(closure, 3).empty()) {
    throw InputError(why_refused(closure, 2));
  }
  return register_closure(std::move(closure));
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

double fingerprint(const Closure& closure, int flavors) {
  double sum = 0;
  double angle = 0;
  for (const auto& state : trial_states(flavors)) {
    std::array<CellMoments, kind_count> packed{};
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int m = 0; m < 4; ++m) {
        packed[kind][m] = packed_matrix(flavors, state[kind][m]);
      }
    }
    for (const PackedMatrix& matrix : closure.pressure(flavors, packed[0], packed[1])) {
      for (const double value : matrix) {
        sum += std::sin(++angle) * value;
      }
    }
  }
  return sum;
}

}  // namespace moa::moment
