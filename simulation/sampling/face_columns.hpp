// The columns of the samples that count what has crossed the open faces.
#pragma once

#include "core/mesh/face_flows.hpp"
#include "simulation/sampling/series.hpp"

namespace moa {

inline constexpr const char* net_outflow_column = "net_outflow";

/// Such as "left_z_high_ebar" and "entered_z_low_e".
inline std::string face_column(int flavors, int face, FaceFlows::Way way, int kind, int flavor) {
  return (way == FaceFlows::left ? "left_" : "entered_") + face_name(face) + "_" +
         species_name(flavors, kind, flavor);
}

/// Nothing enters through a vacuum face, so that way has no columns.
inline std::vector<FaceFlows::Way> ways_through(const Domain& domain, int face) {
  if (type_of_face(domain, face) == Face::vacuum) {
    return {FaceFlows::left};
  }
  return {FaceFlows::left, FaceFlows::entered};
}

inline Series::Row face_columns(const Case& setup, const FaceFlows& flows) {
  Series::Row row{{net_outflow_column, 0}};
  for (const int face : open_faces(setup.domain)) {
    for (const FaceFlows::Way way : ways_through(setup.domain, face)) {
      for (int a = 0; a < setup.flavors; ++a) {
        for (int kind = 0; kind < kind_count; ++kind) {
          const double number = flows.at(face, way, kind, a);
          row.front().second += way == FaceFlows::left ? number : -number;
          row.emplace_back(face_column(setup.flavors, face, way, kind, a), number);
        }
      }
    }
  }
  return row;
}

}  // namespace moa
