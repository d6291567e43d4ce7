#include "studies/sweeps/model_scores.hpp"

namespace moa {
namespace {

/// Passes over NaN, which stands for a missing value.
class ErrorTally {
 public:
  void add(double error) {
    if (!std::isnan(error)) {
      ++count_;
      sum_ += error;
      squares_ += error * error;
      largest_ = std::abs(error) > std::abs(largest_) ? error : largest_;
    }
  }

  [[nodiscard]] std::optional<double> mean() const { return if_any(sum_ / count_); }
  [[nodiscard]] std::optional<double> rms() const { return if_any(std::sqrt(squares_ / count_)); }
  [[nodiscard]] std::optional<double> largest() const { return if_any(largest_); }

 private:
  [[nodiscard]] std::optional<double> if_any(double value) const {
    return count_ > 0 ? std::optional(value) : std::nullopt;
  }

  double count_ = 0;
  double sum_ = 0;
  double squares_ = 0;
  double largest_ = 0;
};

/// One method's columns that a score needs.
class FinalColumns {
 public:
  FinalColumns(const ByName<Column>& columns, int flavors)
      : status(texts_in(columns, "status")),
        flags(texts_in(columns, "flags")),
        survival(numbers_in(columns, info_of(Metric::asymptotic_survival).key)) {
    for (const std::string& name : species_names(flavors)) {
      const auto column = [&](std::optional<int> axis) {
        return &numbers_in(columns, state_column("final", name, axis));
      };
      species_.push_back({column({}), column(0), column(1), column(2)});
    }
  }

  [[nodiscard]] double density(std::size_t species, int point) const {
    return (*species_[species][0])[point];
  }

  [[nodiscard]] Vector3 flux(std::size_t species, int point) const {
    const auto& [n, x, y, z] = species_[species];
    return (*n)[point] * Vector3{(*x)[point], (*y)[point], (*z)[point]};
  }

  const std::vector<std::string>& status;
  const std::vector<std::string>& flags;
  const std::vector<double>& survival;

 private:
  std::vector<std::array<const std::vector<double>*, 4>> species_;
};

ModelScore score_model(const SweepColumns& sweep, const std::string& method, int flavors) {
  const FinalColumns own(*sweep.of_methods().find(method), flavors);
  const FinalColumns reference(*sweep.of_methods().find(sweep.plan().reference), flavors);
  const std::vector<double>& flavors_of_point = numbers_in(sweep.of_gas(), "flavors");
  const int species_count = kind_count * flavors;
  ModelScore score{method, flavors};
  ErrorTally survival;
  ErrorTally unflagged;
  ErrorTally density;
  ErrorTally flux;
  for (int point = 0; point < std::ssize(flavors_of_point); ++point) {
    if (flavors_of_point[point] != flavors ||
        reference.status[point] == name_of_enum(Status::stable) ||
        std::isnan(own.density(0, point) + reference.density(0, point))) {
      continue;
    }
    ++score.points;
    survival.add(own.survival[point] - reference.survival[point]);
    if (own.flags[point].empty() && reference.flags[point].empty()) {
      ++score.unflagged_points;
      unflagged.add(own.survival[point] - reference.survival[point]);
    }
    double mean_density = 0;
    for (int s = 0; s < species_count; ++s) {
      mean_density += reference.density(s, point) / species_count;
    }
    for (int s = 0; s < species_count; ++s) {
      density.add((own.density(s, point) - reference.density(s, point)) / mean_density);
      flux.add(norm(own.flux(s, point) - reference.flux(s, point)) / mean_density);
    }
  }
  score.survival_rms = survival.rms();
  score.survival_mean = survival.mean();
  score.survival_largest = survival.largest();
  score.density_rms = density.rms();
  score.flux_rms = flux.rms();
  score.unflagged_survival_rms = unflagged.rms();
  return score;
}

}  // namespace

void fields(JsonFields& f, ModelScore& score) {
  f.always("method", score.method);
  f.always("flavors", score.flavors);
  f.always("points", score.points);
  f.always("survival_rms", score.survival_rms);
  f.always("survival_mean", score.survival_mean);
  f.always("survival_largest", score.survival_largest);
  f.always("density_rms", score.density_rms);
  f.always("flux_rms", score.flux_rms);
  f.always("unflagged_points", score.unflagged_points);
  f.always("unflagged_survival_rms", score.unflagged_survival_rms);
}

std::vector<ModelScore> score_models(const SweepColumns& sweep) {
  const SweepPlan& plan = sweep.plan();
  std::vector<ModelScore> scores;
  for (const int flavors : plan.flavors) {
    for (const std::string& method : plan.methods) {
      if (!plan.reference.empty() && method != plan.reference) {
        scores.push_back(score_model(sweep, method, flavors));
      }
    }
  }
  std::erase_if(scores, [](const ModelScore& score) { return score.points == 0; });
  return scores;
}

}  // namespace moa
