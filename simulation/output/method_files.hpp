#pragma once

#include <filesystem>
#include <string>

namespace moa {

/// The paths of one method's files in a directory.
struct MethodFiles {
  MethodFiles(const std::filesystem::path& directory, const std::string& method)
      : series(directory / (method + ".csv")),
        profile(directory / (method + "_profile.csv")),
        late_profile(directory / (method + "_late_profile.csv")),
        flux(directory / (method + "_flux.csv")),
        angles(directory / (method + "_angles.csv")),
        dispersion(directory / (method + "_dispersion.csv")),
        fields(directory / (method + ".h5")),
        xdmf(directory / (method + ".xmf")),
        result(directory / (method + ".json")),
        checkpoint(directory / (method + ".checkpoint")),
        previous_checkpoint(directory / (method + ".checkpoint.previous")),
        damaged_checkpoint(directory / (method + ".checkpoint.damaged")) {}

  std::filesystem::path series, profile, late_profile, flux, angles, dispersion, fields, xdmf,
      result, checkpoint, previous_checkpoint, damaged_checkpoint;
};

}  // namespace moa
