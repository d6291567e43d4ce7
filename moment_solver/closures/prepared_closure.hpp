// A closure that is ready for one case.
#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <vector>

#include "core/base/errors.hpp"
#include "core/case/case.hpp"
#include "core/mesh/moment_fields.hpp"
#include "moment_solver/closures/closure_cells.hpp"

namespace moa::moment {

using CellMoments = std::array<PackedMatrix, 4>;   // N, F_x, F_y, F_z
using CellPressure = std::array<PackedMatrix, 6>;  // at `tensor_index`
using GroupMoments = std::array<CellMoments, kind_count>;

/// The gas at t = 0 without its perturbation, in the unit of the cells. Its matrices are diagonal.
/// With a profile it is the mean gas.
struct ReferenceState {
  int flavors = 2;
  std::vector<GroupMoments> groups;
};

/// In units of the case's density scale, which are the solver's.
ReferenceState reference_state(const Case& setup);

/// A plug-in has said why it gives no pressure.
class ClosureFailure : public RunError {
 public:
  using RunError::RunError;
};

/// A `species` is a group and a kind: group × kind_count + kind.
class PreparedClosure {
 public:
  explicit PreparedClosure(int flavors) : flavors_(flavors) {}
  PreparedClosure(const PreparedClosure&) = delete;
  PreparedClosure& operator=(const PreparedClosure&) = delete;
  virtual ~PreparedClosure() = default;

  /// Many threads may call these at once, and within a parallel region. So they do not throw: a
  /// closure that fails gives NaN, and keeps its `failure`.
  virtual void close(int species, const ClosureCells<double>& cells) const = 0;
  virtual void close_in_single(int species, const ClosureCells<float>& cells) const;

  /// Lets a closure adapt the coherences with which a cell of a group starts.
  virtual void adapt_perturbation(int /*group*/, GroupMoments& /*moments*/) const {}

  /// Sentences on what the closure cannot do for this state.
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return {}; }

  /// P of one cell. Throws ClosureFailure.
  [[nodiscard]] CellPressure pressure(int species, const CellMoments& own,
                                      const CellMoments& other = {}) const;

  /// Replaces the P of a group's `fields` by the closure's, from their N and F. The closure's unit
  /// is `unit_per_cm3`.
  void close_fields(int group, double unit_per_cm3, MomentFields& fields) const;

  /// The message of the first failure. Empty if there was none.
  [[nodiscard]] std::string failure() const;
  void throw_if_failed() const;

 protected:
  [[nodiscard]] int flavors() const { return flavors_; }
  [[nodiscard]] bool has_failed() const { return has_failed_; }
  void fail(const std::string& message) const;

 private:
  int flavors_;
  mutable std::atomic<bool> has_failed_ = false;
  mutable std::mutex mutex_;  // guards the message
  mutable std::string failure_;
};

/// Closes `cells` one at a time, with `pressure_of(own, other)`.
template <class Function>
void close_each_cell(int flavors, const ClosureCells<double>& cells, const Function& pressure_of) {
  const int size = flavors * flavors;
  GroupMoments seen{};
  for (int cell = 0; cell < cells.count; ++cell) {
    for (int m = 0; m < 4; ++m) {
      for (int c = 0; c < size; ++c) {
        const std::ptrdiff_t at = (m * size + c) * cells.stride + cell;
        seen[0][m][c] = cells.own[at];
        seen[1][m][c] = cells.other != nullptr ? cells.other[at] : 0;
      }
    }
    const CellPressure pressure = pressure_of(seen[0], seen[1]);
    for (int i = 0; i < 6; ++i) {
      for (int c = 0; c < size; ++c) {
        cells.pressure[(i * size + c) * cells.stride + cell] = pressure[i][c];
      }
    }
  }
}

}  // namespace moa::moment
