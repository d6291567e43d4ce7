// A sweep as training data, in the files that Rhea reads.
#pragma once

#include <filesystem>
#include <string>

#include "io/files/json_fields.hpp"
#include "studies/batch/run_control.hpp"

namespace moa {

struct RheaExport {
  std::filesystem::path sweep;
  std::filesystem::path file;
  bool overwrite = false;
  std::string method{};  // empty for the reference, or else the first that takes steps
  int flavors = 0;       // 0 for the only number that the sweep has
  bool with_flagged = false;
  bool stability = false;  // each gas and whether it is stable, in place of final states
};

struct RheaExportCounts {
  std::string file;
  std::string method;
  int flavors = 0;
  int written = 0;
  ByName<int> left_out{};  // by reason

  [[nodiscard]] std::string text() const;
};

void fields(JsonFields& f, RheaExportCounts& counts);

/// Throws InputError, also if no point can be written.
RheaExportCounts export_to_rhea(const RheaExport& order, const RunControl& control);

}  // namespace moa
