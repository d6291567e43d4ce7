// What a sweep keeps of one point.
#pragma once

#include "studies/store/result_json.hpp"

namespace moa {

/// The worst comes last.
enum class PointState : std::uint8_t { open, done, refused, failed };

constexpr auto names_of(PointState /*tag*/) {
  return std::array{"open", "done", "refused", "failed"};
}

/// Vectors are on the axes that the point was given on, even if its run was turned.
struct PointRecord {
  int index = 0;
  PointState state = PointState::open;
  std::string error{};  // why it was refused, or failed

  int flavors = 0;
  std::optional<double> crossing_depth{};  // none without a crossing
  GasState initial{};
  ByName<MethodResult> methods{};
  std::string directory{};  // of its run within the sweep's, if that was kept
};

inline void fields(JsonFields& f, PointRecord& record) {
  f.required("index", record.index);
  f.required("state", record.state);
  if (record.state != PointState::done) {
    f.always("error", record.error);
    return;
  }
  f.required("flavors", record.flavors);
  f.derived("crossing", record.crossing_depth.has_value());
  f.always("crossing_depth", record.crossing_depth);
  f.required("initial", record.initial);
  f.required("methods", record.methods);
  f.if_any("directory", record.directory);
}

}  // namespace moa
