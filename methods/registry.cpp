#include "methods/registry.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/base/errors.hpp"
#include "methods/linear_theory/theory_method.hpp"
#include "methods/moment/moment_method.hpp"
#include "methods/pic/pic_method.hpp"
#include "methods/subgrid/subgrid_methods.hpp"

namespace moa {
namespace {

void add_method(std::deque<Method>& methods, Method method) {
  if (method.declare_options != nullptr) {
    const std::vector<std::string> defaults = default_methods();
    const bool is_default = std::ranges::find(defaults, method.name) != defaults.end();
    add_method_keys({method.name, method.summary, method.declare_options, is_default});
  }
  if (method.label.empty()) {
    method.label = method.name;
  }
  methods.push_back(std::move(method));
}

std::deque<Method>& registered_methods() {
  static std::deque<Method> methods = [] {
    std::deque<Method> built_in;
    add_method(built_in, moment_method());
    add_method(built_in, pic_method());
    add_method(built_in, theory_method());
    for (Method& model : subgrid_methods()) {
      add_method(built_in, std::move(model));
    }
    return built_in;
  }();
  return methods;
}

/// The methods' keys must be known before the first case is read.
[[maybe_unused]] const bool registered_at_start = !registered_methods().empty();

}  // namespace

MethodRegistration::MethodRegistration(Method method) {
  add_method(registered_methods(), std::move(method));
}

const std::deque<Method>& all_methods() { return registered_methods(); }

std::vector<std::string> method_names() {
  std::vector<std::string> names(all_methods().size());
  std::ranges::transform(all_methods(), names.begin(), &Method::name);
  return names;
}

const Method* find_method(const std::string& name) {
  const auto found = std::ranges::find(all_methods(), name, &Method::name);
  return found == all_methods().end() ? nullptr : &*found;
}

const Method& method_named(const std::string& name) {
  if (const Method* method = find_method(name)) {
    return *method;
  }
  throw InputError(fmt::format("the method is \"{}\", but it must be one of {}", name,
                               fmt::join(method_names(), ", ")));
}

std::vector<std::string> solvers_among(std::vector<std::string> names) {
  std::erase_if(names, [](const std::string& name) { return !method_named(name).takes_steps(); });
  return names;
}

std::vector<std::string> default_methods() { return {moment_method_name, pic_method_name}; }

std::string default_reference() { return pic_method_name; }

}  // namespace moa
