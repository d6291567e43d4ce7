#include "methods/pic/pic_method.hpp"

#include "methods/pic/automatic_directions.hpp"
#include "methods/pic/step_damping.hpp"
#include "pic_solver/pic_solver.hpp"

namespace moa {
namespace {

void declare_precision(OptionVisitor& v, PicOptions& pic) {
  constexpr int automatic = 2;
  int index = pic.automatic_precision ? automatic : static_cast<int>(pic.precision);
  v.choice({"precision",
            "Of the particles. Long sums are in double precision. `auto` where theory chooses the "
            "cells"},
           {"double", "single", automatic_word}, index);
  pic.automatic_precision = index == automatic;
  pic.precision =
      pic.automatic_precision ? Precision::double_precision : static_cast<Precision>(index);
}

void declare_pic(OptionVisitor& v, Case& setup) {
  PicOptions& pic = setup.pic;
  v.enumeration({"scheme",
                 "`high_order` undoes the smoothing by the shape function, and presets 1 for "
                 "`courant` and `flavor_step_rad`. It is the default where theory chooses the "
                 "cells"},
                pic.scheme, {"paper", "high_order"});
  if (v.takes_input()) {
    pic.use_scheme(pic.scheme);
  }
  v.number(
      {"directions", "Particles in each cell and group. `auto` where theory chooses the cells"},
      pic.directions, pic.automatic_directions, {1, 1e6});
  v.enumeration({"direction_set",
                 "How the directions cover the sphere. `focused` where theory chooses the cells"},
                pic.direction_set,
                {"fibonacci", "gauss_legendre", "emu", "axisymmetric", "focused"});
  v.number({"shape_order", "Order of the shape function of deposit and gather"}, pic.shape_order,
           {0, 3});
  declare_precision(v, pic);
  v.number({"courant", "The most cells that a particle crosses in a step. At most 0.5 in `paper`"},
           pic.courant, {0, 1, true});
  v.number({"flavor_step_rad",
            "The largest rotation in one step under self-interaction. A single cell takes a "
            "quarter of it"},
           pic.flavor_step_rad, {0, 2, true});
  v.number(
      {"vacuum_step_rad", "The largest rotation in one step under the vacuum and matter terms"},
      pic.vacuum_step_rad, {0, 2, true});
  v.number({"stored_stages",
            "RK stages whose Hamiltonian each particle keeps. Fewer need less memory and give the "
            "same result. Defaults to the fastest"},
           pic.stored_stages, {0, 3});
}

std::string choose_pic_options(Case& setup, const Forecast* forecast, const theory::Mode& mode) {
  const bool grows = forecast != nullptr && mode.unstable();
  std::string remarks;
  if (setup.pic.automatic_directions && grows) {
    remarks = choose_directions(setup, *forecast, mode);
  } else if (setup.pic.automatic_directions && !setup.is_structured_box()) {
    choose_directions_for_fluxes(setup);
  }
  setup.pic.automatic_directions = false;
  setup.pic.automatic_precision = false;
  return grows ? remarks + shorten_damping_steps(setup, forecast->linear, mode) : remarks;
}

std::vector<MethodVariation> pic_variations(const Case& setup) {
  std::vector<MethodVariation> variations{
      {"more-directions", [](Case& varied) { varied.pic.directions *= 2; }}};
  if (setup.pic.precision == Precision::single_precision &&
      pic::needs(Problem(setup), 1).high_order) {
    variations.push_back({"double-precision", [](Case& varied) {
                            varied.pic.precision = Precision::double_precision;
                          }});
  }
  return variations;
}

MethodSetting describe_pic(const Case& setup) {
  return {.scheme = setup.pic.scheme == PicScheme::high_order ? "high_order" : ""};
}

}  // namespace

Method pic_method() {
  return {.name = pic_method_name,
          .label = "PIC",
          .summary = "The particle-in-cell solver",
          .declare_options = declare_pic,
          .choose_options = choose_pic_options,
          .needs = pic::needs,
          .make_solver = pic::make_solver,
          .expect = expect_particles,
          .variations = pic_variations,
          .describe = describe_pic,
          .has_directions = true,
          .memory_advice =
              ", or less memory for each particle: pic.stored_stages 0, pic.precision \"single\""};
}

}  // namespace moa
