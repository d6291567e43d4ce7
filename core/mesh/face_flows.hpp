// The neutrinos that cross the open faces of a box.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/mesh/grid.hpp"

namespace moa {

/// Faces are numbered 2 × axis + side, where side 0 is the low one.
inline constexpr int face_count = 6;
constexpr int axis_of_face(int face) { return face / 2; }
constexpr bool is_high_face(int face) { return face % 2 == 1; }

/// The sign of a velocity that leaves through the face.
constexpr int outward_sign(int face) { return is_high_face(face) ? 1 : -1; }

/// "x_low" to "z_high".
inline std::string face_name(int face) {
  return std::string(1, "xyz"[axis_of_face(face)]) + (is_high_face(face) ? "_high" : "_low");
}

inline Face type_of_face(const Domain& domain, int face) {
  return domain.boundaries[axis_of_face(face)][face % 2];
}

inline std::vector<int> open_faces(const Domain& domain) {
  std::vector<int> faces;
  for (int face = 0; face < face_count; ++face) {
    if (domain.is_open(axis_of_face(face))) {
      faces.push_back(face);
    }
  }
  return faces;
}

/// For each face and species, a number that has left and one that has entered.
class FaceFlows {
 public:
  enum Way : std::uint8_t { left, entered };

  [[nodiscard]] double& at(int face, Way way, int kind, int flavor) {
    return values_[index_of(face, way, kind, flavor)];
  }
  [[nodiscard]] double at(int face, Way way, int kind, int flavor) const {
    return values_[index_of(face, way, kind, flavor)];
  }
  [[nodiscard]] std::span<double> values() { return values_; }

  void add(const FaceFlows& other, double factor = 1) {
    for (std::size_t i = 0; i < values_.size(); ++i) {
      values_[i] += factor * other.values_[i];
    }
  }

 private:
  static constexpr int index_of(int face, Way way, int kind, int flavor) {
    return ((2 * face + way) * kind_count + kind) * max_flavors + flavor;
  }

  std::array<double, std::size_t{2} * face_count * kind_count * max_flavors> values_{};
};

}  // namespace moa
