#include "moment_solver/closures/prepared_closure.hpp"

#include <algorithm>

#include "core/problem/problem.hpp"

namespace moa::moment {
namespace {

constexpr int most_components = max_flavors * max_flavors;

}  // namespace

ReferenceState reference_state(const Case& setup) {
  ReferenceState reference{.flavors = setup.flavors};
  const double scale = setup.density_scale_per_cm3();
  for (const InitialState::Moments& initial : InitialState(setup).groups) {
    GroupMoments& group = reference.groups.emplace_back();
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int m = 0; m < 4; ++m) {
        group[kind][m] = (1 / scale) * initial[m][kind];
      }
    }
  }
  return reference;
}

void PreparedClosure::close_in_single(int species, const ClosureCells<float>& cells) const {
  constexpr std::ptrdiff_t chunk = 16;
  const int size = flavors_ * flavors_;
  std::array<std::array<double, chunk * 4 * most_components>, kind_count> seen;
  std::array<double, chunk * 6 * most_components> pressure;
  for (int first = 0; first < cells.count; first += chunk) {
    const int count = std::min<int>(chunk, cells.count - first);
    for (int row = 0; row < 4 * size; ++row) {
      std::copy_n(cells.own + row * cells.stride + first, count, &seen[0][row * chunk]);
      if (cells.other != nullptr) {
        std::copy_n(cells.other + row * cells.stride + first, count, &seen[1][row * chunk]);
      }
    }
    close(species, {count, chunk, seen[0].data(), cells.other != nullptr ? seen[1].data() : nullptr,
                    pressure.data()});
    for (int row = 0; row < 6 * size; ++row) {
      std::transform(&pressure[row * chunk], &pressure[row * chunk] + count,
                     cells.pressure + row * cells.stride + first,
                     [](double value) { return static_cast<float>(value); });
    }
  }
}

CellPressure PreparedClosure::pressure(int species, const CellMoments& own,
                                       const CellMoments& other) const {
  const std::ptrdiff_t size = std::ptrdiff_t{flavors_} * flavors_;
  std::array<std::array<double, std::size_t{4} * most_components>, kind_count> seen{};
  for (int m = 0; m < 4; ++m) {
    std::copy_n(own[m].begin(), size, &seen[0][m * size]);
    std::copy_n(other[m].begin(), size, &seen[1][m * size]);
  }
  std::array<double, std::size_t{6} * most_components> rows{};
  close(species, {1, 1, seen[0].data(), seen[1].data(), rows.data()});
  throw_if_failed();
  CellPressure result{};
  for (int i = 0; i < 6; ++i) {
    std::copy_n(&rows[i * size], size, result[i].begin());
  }
  return result;
}

void PreparedClosure::close_fields(int group, double unit_per_cm3, MomentFields& fields) const {
  constexpr std::ptrdiff_t most_cells = 1000;
  const int size = flavors_ * flavors_;
  const std::ptrdiff_t total = std::ssize(fields.field(0, 0, 0));
  for (std::ptrdiff_t first = 0; first < total; first += most_cells) {
    const std::ptrdiff_t count = std::min(most_cells, total - first);
    MomentFields scaled(flavors_, MomentCount::pressure, count);
    const auto copy = [&](const auto& from, auto to, double factor) {
      std::ranges::transform(from, to, [&](double value) { return factor * value; });
    };
    for_each_index({kind_count, first_pressure_moment, size}, [&](const Index3& row) {
      const auto [kind, m, c] = row;
      copy(fields.field(kind, m, c).subspan(first, count), scaled.field(kind, m, c).begin(),
           output_sign(flavors_, kind, c) / unit_per_cm3);
    });
    for (int kind = 0; kind < kind_count; ++kind) {
      close(group * kind_count + kind,
            {static_cast<int>(count), count, scaled.field(kind, 0, 0).data(),
             scaled.field(1 - kind, 0, 0).data(),
             scaled.field(kind, first_pressure_moment, 0).data()});
    }
    for_each_index({kind_count, 6, size}, [&](const Index3& row) {
      const auto [kind, index, c] = row;
      const int m = first_pressure_moment + index;
      copy(scaled.field(kind, m, c), fields.field(kind, m, c).begin() + first,
           output_sign(flavors_, kind, c) * unit_per_cm3);
    });
  }
}

std::string PreparedClosure::failure() const {
  const std::scoped_lock lock(mutex_);
  return failure_;
}

void PreparedClosure::throw_if_failed() const {
  if (has_failed_) {
    throw ClosureFailure(failure());
  }
}

void PreparedClosure::fail(const std::string& message) const {
  const std::scoped_lock lock(mutex_);
  if (failure_.empty()) {
    failure_ = message;
  }
  has_failed_ = true;
}

}  // namespace moa::moment
