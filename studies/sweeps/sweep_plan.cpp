#include "studies/sweeps/sweep_plan.hpp"

#include <fmt/format.h>

#include <numbers>
#include <numeric>

#include "io/files/formats.hpp"
#include "io/profiles/cell_profile.hpp"

namespace moa {
namespace {

void refuse_changed_profiles(const ByName<std::string>& tables) {
  for (const auto& [file, stored] : tables) {
    if (is_stamp(stored) && stored != stamp_of_file(file)) {
      throw ChangedProfileError(
          fmt::format("{}: this profile has changed or gone since the sweep began. Put the old "
                      "file back, or start a new sweep",
                      file));
    }
  }
}

}  // namespace

CaseWithWarnings SweepPlan::read_point(int index) const {
  const Point point = points.at(index);
  if (!point.error.empty()) {
    throw InputError(point.place + ": " + point.error);
  }
  refuse_changed_profiles(tables);
  std::vector<std::string> all_settings = settings;
  std::ranges::move(points.settings_of(point), std::back_inserter(all_settings));
  const InputText text(case_file.empty() ? point.place : point.place + ": " + case_file, case_text);
  CaseWithWarnings read =
      read_user_case(text, all_settings, case_folder, [&](const std::filesystem::path& file) {
        const std::string* stored = tables.find(file.string());
        return stored != nullptr ? InputText(file.string(), *stored) : read_named_file(file);
      });
  read.setup.name = fmt::format("{}, point {}", name, index);
  read.setup.published.reset();
  return read;
}

int SweepPlan::point_in_turn(int n) const {
  const int count = points.count();
  auto stride = static_cast<std::int64_t>(count / std::numbers::phi);
  while (std::gcd(stride, count) != 1) {
    ++stride;
  }
  return static_cast<int>(n * stride % count);
}

void fields(JsonFields& f, SweepPlan& plan) {
  f.derived("format", sweep_format);
  f.required("moa_commit", plan.moa_commit);
  f.required("name", plan.name);
  f.required("case_file", plan.case_file);
  f.required("case_text", plan.case_text);
  f.required("case_folder", plan.case_folder);
  f.required("settings", plan.settings);
  f.required("tables", plan.tables);
  f.required("plugins", plan.plugins);
  f.required("methods", plan.methods);
  f.required("reference", plan.reference);
  f.required("seeds", plan.seeds);
  f.required("keep_runs", plan.keeps_runs);
  f.required("flavors", plan.flavors);
  f.required("source", plan.points.source);
  f.required("columns", plan.points.row_columns);
  f.required("vary", plan.points.varied);
}

}  // namespace moa
