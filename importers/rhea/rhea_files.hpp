// Lists of moments in the layout of Rhea (github.com/srichers/Rhea), which trains models of the
// final state. A gas is an array [x, y, z, t][neutrinos, antineutrinos][flavor] of F/c and N.
#pragma once

#include <filesystem>

#include "core/physics/gas_moments.hpp"
#include "io/files/hdf5.hpp"
#include "io/points/points.hpp"

namespace moa::rhea {

bool is_moment_list(const hdf5::File& file);

/// A point for each initial gas. Throws InputError.
Points read_moment_list(const hdf5::File& file, const std::string& path);

/// Gases of one number of flavors, as Rhea stores them.
class GasList {
 public:
  explicit GasList(int flavors) : flavors_(flavors) {}

  void add(const GasMoments& gas);
  void write(const hdf5::Node& file, const std::string& name) const;

 private:
  int flavors_;
  std::size_t count_ = 0;
  std::vector<double> values_;
};

inline constexpr const char* initial_name = "F4_initial(1|ccm)";
inline constexpr const char* final_name = "F4_final(1|ccm)";
inline constexpr const char* scatter_name = "F4_final_stddev(1|ccm)";
inline constexpr const char* growth_rate_name = "growthRate(1|s)";
inline constexpr const char* flavors_name = "nf";
inline constexpr const char* stable_name = "stable";

}  // namespace moa::rhea
