#include "methods/moment/moment_method.hpp"

#include "core/base/enum_names.hpp"
#include "methods/moment/plugins.hpp"
#include "moment_solver/moment_solver.hpp"

namespace moa {
namespace {

constexpr std::array moment_scheme_names = names_of(Scheme());
constexpr std::array reconstruction_names = names_of(Reconstruction());

void declare_moment(OptionVisitor& v, Case& setup) {
  MomentOptions& moment = setup.moment;
  v.enumeration(
      {"scheme", "Presets the next five keys. `high_order` where theory chooses the cells"},
      moment.scheme, {moment_scheme_names.begin(), moment_scheme_names.end()});
  if (v.takes_input()) {
    moment.use_scheme(moment.scheme);
  }
  v.text({"closure", "The pressure as a function of N and F, by name"}, moment.closure);
  v.enumeration(
      {"flux_limit", "Enforce |F| ≤ N on the flavor trace, on each real component, or not at all"},
      moment.flux_limit, {"trace", "components", "none"});
  v.enumeration({"reconstruction", "Values at cell faces: of order 1, 2, 2, 5 and 7"},
                moment.reconstruction, {reconstruction_names.begin(), reconstruction_names.end()});
  v.enumeration(
      {"wave_speeds", "HLLE signal speeds: ±c, or those of the classical closure at the trace"},
      moment.wave_speeds, {"light", "closure"});
  v.enumeration({"splitting", "Of advection and mixing: second or first order"}, moment.splitting,
                {"strang", "lie"});
  v.enumeration({"precision", "Of the moments in the cells"}, moment.precision,
                {"double", "single"});
  v.number({"refine", "A whole factor on the moment solver's cells"}, moment.refine, {1, 1024});
  v.number({"courant", "The step, in light crossing times of a cell"}, moment.courant,
           {0, 1, true});
  v.number({"tolerance", "Relative error allowed in each RKCK step of mixing"}, moment.tolerance,
           {1e-13, 1e-2});
}

std::vector<MethodVariation> moment_variations(const Case& setup) {
  if (setup.moment.precision == Precision::double_precision ||
      !moment::needs(Problem(setup), 1).high_order) {
    return {};
  }
  return {{"double-precision",
           [](Case& varied) { varied.moment.precision = Precision::double_precision; }}};
}

MethodSetting describe_moments(const Case& setup) {
  return {name_of_enum(setup.moment.scheme), setup.moment.closure, plugin_phrase(setup)};
}

}  // namespace

Method moment_method() {
  return {.name = moment_method_name,
          .label = "Moments",
          .summary = "The two-moment solver",
          .declare_options = declare_moment,
          .needs = moment::needs,
          .make_solver = moment::make_solver,
          .expect = expect_moments,
          .variations = moment_variations,
          .describe = describe_moments};
}

}  // namespace moa
