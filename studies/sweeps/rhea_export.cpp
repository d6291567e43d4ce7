#include "studies/sweeps/rhea_export.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "importers/rhea/rhea_files.hpp"
#include "io/files/partial_file.hpp"
#include "io/text/text_table.hpp"
#include "io/text/typed_words.hpp"
#include "methods/registry.hpp"
#include "studies/sweeps/sweep_files.hpp"
#include "studies/sweeps/sweep_store.hpp"

namespace moa {
namespace {

std::string method_to_export(const RheaExport& order, const SweepPlan& plan) {
  const std::vector<std::string> fit = order.stability ? plan.methods : solvers_among(plan.methods);
  if (fit.empty()) {
    throw InputError(order.sweep.string() +
                     ": Rhea needs a growth rate and a final state, but the sweep has no method "
                     "that takes steps. --stability needs none");
  }
  if (order.method.empty()) {
    return std::ranges::count(fit, plan.reference) > 0 ? plan.reference : fit.front();
  }
  if (std::ranges::count(fit, order.method) == 0) {
    throw InputError(order.sweep.string(), "--method", quoted_excerpt(order.method),
                     fmt::format("it must be one of {}", fmt::join(fit, ", ")));
  }
  return order.method;
}

int flavors_to_export(const RheaExport& order, const SweepPlan& plan) {
  if (order.flavors == 0 ? plan.flavors.size() > 1
                         : std::ranges::count(plan.flavors, order.flavors) == 0) {
    throw InputError(order.sweep.string(), "--flavors",
                     order.flavors == 0 ? "missing" : std::to_string(order.flavors),
                     fmt::format("a file of Rhea's has one number of flavors, and it must be {}",
                                 fmt::join(plan.flavors, " or ")));
  }
  return order.flavors == 0 ? plan.flavors.front() : order.flavors;
}

/// The moments, or their scatter.
GasMoments moments_in(const GasState& state, int flavors, bool of_scatter = false) {
  GasMoments gas{};
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int flavor = 0; flavor < flavors; ++flavor) {
      const SpeciesState& one = *state.find(species_name(flavors, kind, flavor));
      gas[kind][flavor] = of_scatter ? SpeciesMoments{one.density_scatter_per_cm3.value(),
                                                      one.flux_scatter_per_cm3.value()}
                                     : SpeciesMoments{one.density_per_cm3, one.flux_per_cm3()};
    }
  }
  return gas;
}

/// Rhea's reader refuses a whole file if one point changes a flavor's lepton number, or the sum of
/// a kind's moments over flavors, by over this share of all neutrinos.
bool conserves_as_rhea_asks(const GasMoments& before, const GasMoments& after) {
  constexpr double tolerance = 1e-3;
  double total = 0;
  double largest = 0;
  std::array<SpeciesMoments, kind_count> sums{};
  for (int flavor = 0; flavor < max_flavors; ++flavor) {
    std::array<double, kind_count> gains{};
    for (int kind = 0; kind < kind_count; ++kind) {
      const auto& [density, flux] = before[kind][flavor];
      total += density;
      gains[kind] = after[kind][flavor].density_per_cm3 - density;
      sums[kind].density_per_cm3 += gains[kind];
      sums[kind].flux_per_cm3 = sums[kind].flux_per_cm3 + after[kind][flavor].flux_per_cm3 - flux;
    }
    largest = std::max(largest, std::abs(gains[neutrino] - gains[antineutrino]));
  }
  for (const SpeciesMoments& sum : sums) {
    largest = std::max({largest, std::abs(sum.density_per_cm3), norm(sum.flux_per_cm3)});
  }
  return largest < tolerance * total;
}

bool follows_from_moments(const Case& setup) {
  return setup.self_interaction && setup.self_interaction_scale == 1 && !setup.vacuum &&
         !setup.has_collisions();
}

void refuse_file_of_sweep(const RheaExport& order) {
  namespace fs = std::filesystem;
  for (const char* name : {sweep_journal_name, sweep_csv_name, sweep_hdf5_name}) {
    if (fs::weakly_canonical(fs::absolute(order.file)) ==
        fs::weakly_canonical(fs::absolute(order.sweep / name))) {
      throw InputError(order.file.string() + ": this is a file of the sweep. Choose another FILE");
    }
  }
}

class RheaWriter {
 public:
  RheaWriter(const RheaExport& order, const SweepPlan& plan)
      : order_(order),
        plan_(plan),
        counts_{order.file.string(), method_to_export(order, plan),
                flavors_to_export(order, plan)} {}

  void offer(const std::optional<PointRecord>& record) {
    if (const std::string reason = why_left_out(record); !reason.empty()) {
      ++counts_.left_out[reason];
      return;
    }
    const MethodResult& result = *record->methods.find(counts_.method);
    ++counts_.written;
    initial_.add(moments_in(record->initial, counts_.flavors));
    if (order_.stability) {
      numbers_.push_back(result.status == Status::stable ? 1 : 0);
      return;
    }
    final_.add(moments_in(*result.final_state, counts_.flavors));
    scatter_.add(moments_in(*result.final_state, counts_.flavors, true));
    numbers_.push_back(*result[Metric::growth_rate]);
  }

  [[nodiscard]] RheaExportCounts write() const {
    if (counts_.written == 0) {
      throw InputError(fmt::format("{}: no point can be written.\n{}", order_.sweep.string(),
                                   counts_.text().substr(counts_.text().find('\n') + 1)));
    }
    const PartialFile partial(order_.file);
    hdf5::File file = hdf5::File::create(partial.path());
    file.set_number<std::int64_t>("moaFormat", sweep_format);
    file.write_dataset<std::int64_t>(rhea::flavors_name, {}, {counts_.flavors});
    initial_.write(file, rhea::initial_name);
    file.write_dataset(order_.stability ? rhea::stable_name : rhea::growth_rate_name,
                       {numbers_.size()}, numbers_);
    if (!order_.stability) {
      final_.write(file, rhea::final_name);
      scatter_.write(file, rhea::scatter_name);
    }
    file.close();
    commit_file(partial.path(), order_.file);
    return counts_;
  }

 private:
  [[nodiscard]] std::string why_left_out(const std::optional<PointRecord>& record) const {
    const MethodResult* result = record ? record->methods.find(counts_.method) : nullptr;
    if (result == nullptr || result->status == Status::unknown) {
      return "without a result";
    }
    if (record->flavors != counts_.flavors) {
      return "with another number of flavors";
    }
    const Case setup = plan_.read_point(record->index).setup;
    if (setup.is_structured_box()) {
      return "with open faces or a profile, which the file lacks";
    }
    if (!follows_from_moments(setup)) {
      return "with a vacuum term, collisions or a changed self-interaction, which the file lacks";
    }
    // A crossing is unstable, even if its modes were too slow for the method.
    if (result->status == Status::stable && record->crossing_depth) {
      return "with a crossing, but without growth";
    }
    if (order_.stability) {
      return "";
    }
    if (result->status == Status::stable) {
      return "stable, which --stability writes";
    }
    if (!result->final_state || (*result)[Metric::growth_rate].value_or(0) <= 0) {
      return "without a growth rate or a final state";
    }
    if (!result->flags.empty() && !order_.with_flagged) {
      return "flagged, which --with-flagged takes too";
    }
    return conserves_as_rhea_asks(moments_in(record->initial, record->flavors),
                                  moments_in(*result->final_state, record->flavors))
               ? ""
               : "with a change of the number or the lepton number, which Rhea refuses";
  }

  const RheaExport& order_;
  const SweepPlan& plan_;
  RheaExportCounts counts_;
  rhea::GasList initial_{counts_.flavors};
  rhea::GasList final_{counts_.flavors};
  rhea::GasList scatter_{counts_.flavors};
  std::vector<double> numbers_;  // the growth rates, or whether each gas is stable
};

}  // namespace

std::string RheaExportCounts::text() const {
  std::string lines = fmt::format("{}: {} point{} of {} flavors, by {}\n", printable(file), written,
                                  written == 1 ? "" : "s", flavors, method);
  for (const auto& [reason, count] : left_out) {
    lines += fmt::format("Left out: {} {}\n", count, reason);
  }
  return lines;
}

void fields(JsonFields& f, RheaExportCounts& counts) {
  f.always("file", counts.file);
  f.always("method", counts.method);
  f.always("flavors", counts.flavors);
  f.always("points", counts.written);
  f.always("left_out", counts.left_out);
}

RheaExportCounts export_to_rhea(const RheaExport& order, const RunControl& control) {
  refuse_file_of_sweep(order);
  refuse_existing_file(order.file, order.overwrite, "FILE");
  SweepStore store(order.sweep, control);
  RheaWriter writer(order, store.plan());
  for (int index = 0; index < store.plan().points.count(); ++index) {
    writer.offer(store.record_of(index));
  }
  return writer.write();
}

}  // namespace moa
