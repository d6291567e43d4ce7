#include "simulation/sampling/fourier_transform.hpp"

#include <fftw3-mpi.h>

#include <algorithm>
#include <mutex>
#include <numbers>

namespace moa {
namespace {

/// Only one thread at a time may make or destroy a plan of FFTW.
std::mutex fftw_planner;

}  // namespace

std::size_t shell_count(const Grid& grid) {
  if (grid.dimensions() == 0) {
    return 1;
  }
  Vector3 farthest{};
  for (int axis = 0; axis < 3; ++axis) {
    const double unit = 2 * std::numbers::pi / grid.length_cm[axis];
    const int highest = grid.cells[axis] / 2;
    farthest[axis] = unit * (std::abs(std::round(grid.carrier_per_cm[axis] / unit)) + highest);
  }
  return 1 + std::lround(norm(farthest) / (2 * std::numbers::pi / grid.longest_side_cm()));
}

FourierTransform::FourierTransform(const Block& block)
    : block_(block), order_(block.grid.storage_order()) {
  std::ranges::reverse(order_);
  extent_ = to_storage(order_, block.grid.cells);
  if (block.grid.dimensions() > 0) {
    shell_width_per_cm_ = 2 * std::numbers::pi / block.grid.longest_side_cm();
  }
  make_plan();
  layer_owner_.resize(extent_[0]);
  std::fill_n(layer_owner_.begin() + first_layer_, layers_, block.ranks.rank());
  block.ranks.sum(layer_owner_);
  for_each_index({static_cast<int>(layers_), extent_[1], extent_[2]}, [&](Index3 index) {
    index[0] += static_cast<int>(first_layer_);
    shell_.push_back(shell_of(from_storage(order_, index)));
  });
  choose_modes();
}

FourierTransform::~FourierTransform() {
  // Destroying a parallel plan is collective, and after an error the other ranks may never come.
  if (plan_ != nullptr && (block_.ranks.size() == 1 || std::uncaught_exceptions() == 0)) {
    const std::scoped_lock alone(fftw_planner);
    fftw_destroy_plan(plan_);
  }
}

void FourierTransform::make_plan() {
  const std::scoped_lock alone(fftw_planner);
  // FFTW_ESTIMATE picks the same algorithm every time, which keeps runs reproducible.
  const int dimensions = std::max(1, block_.grid.dimensions());
  if (block_.ranks.size() > 1 && dimensions > 1) {
    fftw_mpi_init();
    MPI_Comm ranks = MPI_Comm_f2c(block_.ranks.handle());
    const std::array<std::ptrdiff_t, 3> extent{extent_[0], extent_[1], extent_[2]};
    slab_ = AlignedArray<std::complex<double>>(
        fftw_mpi_local_size(dimensions, extent.data(), ranks, &layers_, &first_layer_));
    auto* data = reinterpret_cast<fftw_complex*>(slab_.data());
    plan_ = fftw_mpi_plan_dft(dimensions, extent.data(), data, data, ranks, FFTW_FORWARD,
                              FFTW_ESTIMATE);
  } else if (block_.ranks.is_root()) {
    layers_ = extent_[0];
    slab_ = AlignedArray<std::complex<double>>(block_.grid.cell_count());
    auto* data = reinterpret_cast<fftw_complex*>(slab_.data());
    plan_ = fftw_plan_dft(dimensions, extent_.data(), data, data, FFTW_FORWARD, FFTW_ESTIMATE);
  }
}

Vector3 FourierTransform::wavevector(const Index3& mode) const {
  Vector3 k{};
  for (int axis = 0; axis < 3; ++axis) {
    const int cells = block_.grid.cells[axis];
    const double unit = 2 * std::numbers::pi / block_.grid.length_cm[axis];
    k[axis] = unit * (std::round(block_.grid.carrier_per_cm[axis] / unit) +
                      (2 * mode[axis] <= cells ? mode[axis] : mode[axis] - cells));
  }
  return k;
}

std::size_t FourierTransform::shell_of(const Index3& mode) const {
  return shell_width_per_cm_ == 0 ? 0 : std::lround(norm(wavevector(mode)) / shell_width_per_cm_);
}

std::int64_t FourierTransform::place_of(const Index3& index) const {
  return (std::int64_t{index[order_[0]]} * extent_[1] + index[order_[1]]) * extent_[2] +
         index[order_[2]];
}

/// The longest waves along each axis come first, and the other modes nearest to the carrier fill
/// what room is left.
void FourierTransform::choose_modes() {
  constexpr int widest_box = 64;
  const Grid& grid = block_.grid;
  const int modes_per_axis =
      static_cast<int>(most_recorded_modes) / (grid.dimensions() > 1 ? 8 : 1);
  std::vector<std::pair<double, Index3>> ranked;
  const auto consider = [&](const Index3& extent, bool on_axis) {
    for_each_index(extent, [&](Index3 mode) {
      for (int axis = 0; axis < 3; ++axis) {
        mode[axis] = wrap(mode[axis] - (extent[axis] - 1) / 2, grid.cells[axis]);
      }
      ranked.emplace_back(on_axis ? 0 : norm(wavevector(mode) - grid.carrier_per_cm), mode);
    });
  };
  Index3 box{};
  for (int axis = 0; axis < 3; ++axis) {
    Index3 line{1, 1, 1};
    line[axis] = std::min(grid.cells[axis], modes_per_axis);
    consider(line, true);
    box[axis] = std::min(grid.cells[axis], widest_box);
  }
  consider(box, false);
  std::ranges::sort(ranked);
  for (const auto& [rank, mode] : ranked) {
    if (modes_.size() < most_recorded_modes && std::ranges::find(modes_, mode) == modes_.end()) {
      modes_.push_back(mode);
    }
  }
  std::ranges::sort(modes_, {}, [&](const Index3& mode) { return wavevector(mode); });
}

void FourierTransform::fill_slab(std::span<const double> real, std::span<const double> imaginary) {
  const std::int64_t start = first_layer_ * extent_[1] * extent_[2];
  std::vector<std::vector<double>> outgoing(block_.ranks.size());  // place, Re, Im
  std::size_t i = 0;
  for_each_index(block_.cells, [&](const Index3& cell) {
    const Index3 index = block_.global(cell);
    const auto owner = static_cast<int>(layer_owner_[index[order_[0]]]);
    if (owner == block_.ranks.rank()) {
      slab_[place_of(index) - start] = {real[i], imaginary[i]};
    } else {
      outgoing[owner].insert(outgoing[owner].end(),
                             {static_cast<double>(place_of(index)), real[i], imaginary[i]});
    }
    ++i;
  });
  for (const std::vector<double>& message : block_.ranks.all_to_all(outgoing)) {
    for (std::size_t j = 0; j < message.size(); j += 3) {
      slab_[static_cast<std::int64_t>(message[j]) - start] = {message[j + 1], message[j + 2]};
    }
  }
}

void FourierTransform::append(std::span<const double> real, std::span<const double> imaginary,
                              Spectra& spectra) {
  const Grid& grid = block_.grid;
  if (spectra.shells == 0) {
    spectra.shell_width_per_cm = shell_width_per_cm_;
    spectra.shells = shell_count(grid);
    for (const Index3& mode : modes_) {
      spectra.mode_k_per_cm.push_back(wavevector(mode));
    }
  }
  fill_slab(real, imaginary);
  if (plan_ != nullptr) {
    fftw_execute(plan_);
  }

  const double normalisation = std::pow(static_cast<double>(grid.cell_count()), -2);
  std::vector<double> power(spectra.shells + modes_.size());  // of the shells, then of the modes
  for (std::ptrdiff_t place = 0; place < std::ssize(shell_); ++place) {
    power[shell_[place]] += normalisation * std::norm(slab_[place]);
  }
  for (std::size_t m = 0; m < modes_.size(); ++m) {
    const std::int64_t place = place_of(modes_[m]) - first_layer_ * extent_[1] * extent_[2];
    if (place >= 0 && place < std::ssize(shell_)) {
      power[spectra.shells + m] = normalisation * std::norm(slab_[place]);
    }
  }
  block_.ranks.sum(power);
  for (std::size_t i = 0; i < power.size(); ++i) {
    if (i < spectra.shells) {
      spectra.shell_power.push_back(power[i]);
    } else {
      spectra.mode_log_amplitude.push_back(static_cast<float>(std::log(power[i]) / 2));
    }
  }
}

}  // namespace moa
