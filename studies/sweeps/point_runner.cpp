#include "studies/sweeps/point_runner.hpp"

#include <fmt/format.h>

#include "core/compute/interruption.hpp"
#include "core/compute/side_by_side.hpp"
#include "simulation/setup/run_plan.hpp"
#include "studies/batch/memory_run.hpp"
#include "studies/batch/runs.hpp"
#include "theory/local_theory.hpp"
#include "theory/subgrid/subgrid_models.hpp"

namespace moa {
namespace {

/// Whether a gas without a crossing is sure to keep its flavors.
bool only_a_crossing_converts(const Case& setup) {
  constexpr double largest_harmless_amplitude = 1e-3;
  return theory::coupling_cm2(setup) > 0 && !setup.vacuum && !setup.has_collisions() &&
         !setup.is_structured_box() && setup.perturbation.amplitude <= largest_harmless_amplitude;
}

MethodResult result_without_run(const Case& setup, const Method& method) {
  if (method.needs_only_the_gas) {
    return evaluate(setup, method);
  }
  MethodResult result{Metrics::none(Status::stable, "the gas has no crossing, so it was not run")};
  for (const Metric metric : {Metric::growth_rate, Metric::steps, Metric::stepping_time}) {
    result.set(metric, 0);
  }
  if (method.takes_steps()) {
    result.set_final_state(setup, initial_moments(setup));
  }
  return result;
}

// NOLINTNEXTLINE(misc-no-recursion)
void turn_back(const Axes& axes, MethodResult& result) {
  for (std::optional<SingleMode>* mode : {&result.strongest_mode, &result.fastest_mode}) {
    if (*mode) {
      (*mode)->k_per_cm = axes.vector((*mode)->k_per_cm);
    }
  }
  for (MethodResult& seed : result.runs) {
    turn_back(axes, seed);
  }
  if (!result.final_state) {
    return;
  }
  for (auto& [name, species] : *result.final_state) {
    if (species.flux_factor) {
      species.flux_factor = axes.vector(*species.flux_factor);
    }
    // The components are taken to scatter independently.
    if (const std::optional<Vector3> turned = species.flux_scatter_per_cm3) {
      const auto [x, y, z] = *turned;
      for (int axis = 0; axis < 3; ++axis) {
        (*species.flux_scatter_per_cm3)[axis] =
            std::hypot(x * axes.x[axis], y * axes.y[axis], z * axes.z[axis]);
      }
    }
  }
}

/// A write failed, which is no fault of the point.
struct KeepingError : RunError {
  using RunError::RunError;
};

}  // namespace

/// Waits until the other runs of the rank leave room for so much, or until there are none.
class PointRunner::Reservation {
 public:
  Reservation(PointRunner& runner, double bytes) : runner_(runner), bytes_(std::ceil(bytes)) {
    std::unique_lock lock(runner.mutex_);
    runner.freed_.wait(lock, [&] {
      return runner.reserved_bytes_ == 0 ||
             runner.reserved_bytes_ + bytes_ <= runner.memory_bytes_ / 2;
    });
    runner.reserved_bytes_ += bytes_;
  }
  Reservation(const Reservation&) = delete;
  Reservation& operator=(const Reservation&) = delete;
  ~Reservation() {
    const std::scoped_lock lock(runner_.mutex_);
    runner_.reserved_bytes_ -= bytes_;
    runner_.freed_.notify_all();
  }

 private:
  PointRunner& runner_;
  double bytes_;
};

PointRunner::PointRunner(const SweepPlan& plan, std::filesystem::path directory,
                         double memory_bytes)
    : plan_(plan), directory_(std::move(directory)), memory_bytes_(memory_bytes) {}

bool PointRunner::needs_setup(const Case& setup, bool crosses) const {
  return (crosses || !only_a_crossing_converts(setup)) &&
         !std::ranges::all_of(plan_.methods, [](const std::string& name) {
           return method_named(name).needs_only_the_gas;
         });
}

PointRecord PointRunner::run(int index) {
  const Concurrently concurrently;
  PointRecord record{index, PointState::done};
  try {
    const auto [setup, warnings] = plan_.read_point(index);
    record.flavors = setup.flavors;
    record.crossing_depth = deepest_local_crossing(setup);
    record.initial = state_of(initial_moments(setup), setup.flavors);
    if (needs_setup(setup, record.crossing_depth.has_value())) {
      run_methods(setup, record);
    } else {
      for (const std::string& name : plan_.methods) {
        record.methods[name] = result_without_run(setup, method_named(name));
      }
    }
    for (auto& [name, result] : record.methods) {
      result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
    }
    return record;
  } catch (const KeepingError&) {
    throw;
  } catch (const ChangedProfileError&) {
    throw;
  } catch (const InputError& error) {
    return {index, PointState::refused, error.what()};
  } catch (const std::bad_alloc&) {
    return {index, PointState::failed,
            plan_.points.at(index).place + ": the run does not fit in memory"};
  } catch (const std::exception& error) {
    return {index, PointState::failed, error.what()};
  }
}

void PointRunner::run_methods(const Case& given, PointRecord& record) {
  RunRequest request{complete_case(given, plan_.methods), plan_.methods, plan_.seeds};
  request.reference = plan_.reference;
  double largest_bytes = 0;
  double all_bytes = 0;
  for (const std::string& name : solvers_among(plan_.methods)) {
    const RunPlan plan = plan_run(request.setup, method_named(name), 1);
    refuse_if_too_large(request.setup, method_named(name), plan, memory_bytes_);
    largest_bytes = std::max(largest_bytes, plan.peak_bytes_per_rank);
    all_bytes += plan_.seeds * plan.peak_bytes_per_rank;
  }
  const bool keeps_solvers = request.setup.time.latest_end_s > request.setup.time.end_s &&
                             !plan_.keeps_runs && all_bytes <= memory_bytes_ / 4;
  const Reservation reservation(*this, keeps_solvers ? all_bytes : largest_bytes);
  if (plan_.keeps_runs) {
    record.directory = fmt::format("{}/{}", kept_runs_folder, record.index);
    request.directory = directory_ / record.directory;
    Concurrently().in_turn([&] { record.methods = run_and_keep(request).methods; });
  } else {
    record.methods = run_in_memory(request, keeps_solvers).methods;
  }
  if (const std::optional<Axes>& axes = request.setup.turned_axes) {
    for (auto& [name, result] : record.methods) {
      turn_back(*axes, result);
    }
  }
}

Result PointRunner::run_and_keep(RunRequest request) const {
  try {
    const bool resumes = is_run_directory(request.directory);
    const DirectoryLock lock =
        resumes ? DirectoryLock(request.directory, {}) : start_run_directory(request, true, {});
    if (resumes) {
      const std::string place = request.setup.file;
      request = load_request(request.directory);
      request.setup.file = place;
      store_cases(request);
    }
    Result result = run_requests({request}, {}, {}, {.stop_requested = is_interrupted}).front();
    if (!result.finished) {
      throw Interrupted();
    }
    return result;
  } catch (const NonFiniteError&) {
    throw;
  } catch (const RunError& error) {
    throw KeepingError(error.what());
  }
}

double PointRunner::cost_s(int index) const {
  // Theory beside a run costs about half as much as the set-up. A run that may go on until it has
  // settled takes about twice its planned length.
  constexpr double theory_per_setup = 1.5;
  constexpr double usual_extension = 2;
  const double start_s = wall_clock_s();
  double stepping_s = 0;
  try {
    const Case given = plan_.read_point(index).setup;
    if (!needs_setup(given, deepest_local_crossing(given).has_value())) {
      for (const std::string& name : plan_.methods) {
        result_without_run(given, method_named(name));
      }
      return wall_clock_s() - start_s;
    }
    const Case setup = complete_case(given, plan_.methods);
    for (const std::string& name : solvers_among(plan_.methods)) {
      const RunPlan plan = plan_run(setup, method_named(name), 1);
      refuse_if_too_large(setup, method_named(name), plan, memory_bytes_);
      stepping_s += plan_.seeds * plan.steps * plan.needs.core_seconds_per_step *
                    (setup.time.latest_end_s > setup.time.end_s ? usual_extension : 1);
    }
  } catch (const std::exception&) {
    stepping_s = 0;  // its row will say why
  }
  return theory_per_setup * (wall_clock_s() - start_s) + stepping_s;
}

}  // namespace moa
