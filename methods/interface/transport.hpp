// What a run in a box with open faces or a profile has come to, over the asymptote's window.
#pragma once

#include <algorithm>
#include <optional>

#include "core/base/by_name.hpp"

namespace moa {

/// A profile that drifts by less counts as steady.
inline constexpr double steady_profile_drift = 0.02;

/// Through one face, by the keys of the species.
struct FaceFluxes {
  ByName<double> leaving_per_cm2_s{};
  ByName<double> entering_per_cm2_s{};

  [[nodiscard]] double all_leaving_per_cm2_s() const { return sum_of(leaving_per_cm2_s); }

  /// Two moments know only the net flux, which can exceed what the inflow brings.
  [[nodiscard]] bool has_negative_leaving() const {
    return std::ranges::any_of(leaving_per_cm2_s, [&](const auto& entry) {
      return entry.second < -next_to_nothing_per_cm2_s();
    });
  }

  /// Of what leaves, ν_e and ν̄_e together. None if next to nothing does, or a part is negative.
  [[nodiscard]] std::optional<double> electron_share() const {
    double electron = 0;
    for (const auto& [species, flux] : leaving_per_cm2_s) {
      electron += species.starts_with('e') ? flux : 0;
    }
    const double all = all_leaving_per_cm2_s();
    return all > next_to_nothing_per_cm2_s() && !has_negative_leaving()
               ? std::optional(electron / all)
               : std::nullopt;
  }

 private:
  static double sum_of(const ByName<double>& fluxes) {
    double sum = 0;
    for (const auto& [species, flux] : fluxes) {
      sum += flux;
    }
    return sum;
  }

  [[nodiscard]] double next_to_nothing_per_cm2_s() const {
    return 1e-3 * std::max(sum_of(entering_per_cm2_s), all_leaving_per_cm2_s());
  }
};

struct Transport {
  /// How much the profile of a species' N changes from the earlier half of the window to the later:
  /// the largest mean of that along the profile, over the mean N of the most abundant species.
  std::optional<double> profile_drift{};

  /// The range of ∫v G along the profile, over ∫|v G| of the gas that flows in. Only between two
  /// inflow faces, where a steady state has the same ∫v G everywhere.
  std::optional<double> lepton_flux_variation{};

  ByName<FaceFluxes> faces{};  // the open ones, by name

  [[nodiscard]] std::optional<bool> is_steady() const {
    return profile_drift ? std::optional(*profile_drift < steady_profile_drift) : std::nullopt;
  }
};

}  // namespace moa
