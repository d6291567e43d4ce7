#include "moment_solver/closures/plugin_interfaces.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <thread>

#include "core/base/packing.hpp"
#include "moment_solver/closures/plugin_verdicts.hpp"

namespace moa::moment {
namespace {

class FirstInterface final : public PreparedClosure {
 public:
  FirstInterface(const MoaClosure& plugin, int flavors)
      : PreparedClosure(flavors), plugin_(plugin) {}

  void close(int /*species*/, const ClosureCells<double>& cells) const override {
    if (flavors() == 2) {
      close_cells<2>(cells);
    } else {
      close_cells<3>(cells);
    }
  }

 private:
  /// Returns whether any number is not zero.
  template <int Flavors>
  static bool read_cell(const double* cell, std::ptrdiff_t stride, PlainMoments& moments) {
    bool has_content = false;
    PackedMatrix packed{};
    for (closure::Matrix& matrix : moments) {
      for (int c = 0; c < Flavors * Flavors; ++c, cell += stride) {
        packed[c] = *cell;
        has_content = has_content || *cell != 0;
      }
      unpack_into(matrix, Flavors, packed);
    }
    return has_content;
  }

  template <int Flavors>
  void close_cells(const ClosureCells<double>& cells) const {
    PlainMoments own;
    PlainMoments other;
    for (int cell = 0; cell < cells.count; ++cell) {
      if (plugin_.sees_both_kinds != 0) {
        read_cell<Flavors>(cells.other + cell, cells.stride, other);
      }
      // An empty cell spares every plug-in the division of zero by zero.
      const PlainPressure p = read_cell<Flavors>(cells.own + cell, cells.stride, own)
                                  ? call_plugin(plugin_, Flavors, own, other)
                                  : PlainPressure();
      double* row = cells.pressure + cell;
      for (int j = 0; j < 3; ++j) {
        for (int k = j; k < 3; ++k) {
          const PackedMatrix packed = packed_matrix(Flavors, p[3 * j + k]);
          for (int c = 0; c < Flavors * Flavors; ++c, row += cells.stride) {
            *row = packed[c];
          }
        }
      }
    }
  }

  const MoaClosure& plugin_;
};

/// What a function of the plug-in writes if it fails.
class PluginMessage {
 public:
  PluginMessage() { letters_[0] = '\0'; }  // NOLINT(*-member-init): the rest is never read

  char* data() { return letters_.data(); }
  [[nodiscard]] bool empty() const { return letters_[0] == '\0'; }
  [[nodiscard]] std::string text() const {
    return {letters_.begin(), std::ranges::find(letters_, '\0')};
  }

 private:
  std::array<char, closure2::message_size> letters_;
};

/// Lets one thread at a time into Python. Threads that took turns at every NumPy operation would be
/// slower than one alone, and so would threads that fell asleep while they wait.
class TurnInPython {
 public:
  TurnInPython() {
    while (is_taken().test_and_set(std::memory_order_acquire)) {
      std::this_thread::yield();
    }
  }
  TurnInPython(const TurnInPython&) = delete;
  TurnInPython& operator=(const TurnInPython&) = delete;
  ~TurnInPython() { is_taken().clear(std::memory_order_release); }

 private:
  static std::atomic_flag& is_taken() {
    static std::atomic_flag flag;
    return flag;
  }
};

MoaReference reference_of_species(const ReferenceState& state, int group, int kind) {
  MoaReference reference{.flavors = state.flavors, .kind = kind, .group = group, .own{}, .other{}};
  for (int a = 0; a < state.flavors; ++a) {
    for (int m = 0; m < 4; ++m) {
      reference.own[a][m] = state.groups[group][kind][m][a];
      reference.other[a][m] = state.groups[group][1 - kind][m][a];
    }
  }
  return reference;
}

class SecondInterface final : public PreparedClosure {
 public:
  SecondInterface(const MoaClosure2& plugin, const Plugin& origin, const ReferenceState& state)
      : PreparedClosure(state.flavors),
        plugin_(plugin),
        title_(plugin_title(plugin.name, origin)),
        is_python_(origin.is_python) {
    for (int group = 0; group < std::ssize(state.groups); ++group) {
      for (int kind = 0; kind < kind_count; ++kind) {
        species_.push_back(prepare(reference_of_species(state, group, kind)));
      }
    }
  }

  void close(int species, const ClosureCells<double>& cells) const override {
    call(plugin_.pressure, species, cells);
  }

  void close_in_single(int species, const ClosureCells<float>& cells) const override {
    if (plugin_.pressure_in_single == nullptr) {
      PreparedClosure::close_in_single(species, cells);
    } else {
      call(plugin_.pressure_in_single, species, cells);
    }
  }

 private:
  [[nodiscard]] std::shared_ptr<void> prepare(const MoaReference& reference) const {
    if (plugin_.prepare == nullptr) {
      return std::make_shared<MoaReference>(reference);
    }
    PluginMessage message;
    void* prepared = plugin_.prepare(&reference, message.data());
    if (!message.empty()) {
      throw ClosureFailure(
          fmt::format("{} does not take the initial state: {}", title_, message.text()));
    }
    return {prepared, plugin_.release != nullptr ? plugin_.release : [](void* /*prepared*/) {}};
  }

  template <class Real>
  void call(decltype(MoaClosure2::pressure) function, int species,
            const ClosureCells<Real>& cells) const {
    if (!has_failed()) {
      const MoaCells given{cells.count, cells.stride, cells.own,
                           plugin_.sees_both_kinds != 0 ? cells.other : nullptr, cells.pressure};
      PluginMessage message;
      if (is_python_) {
        const TurnInPython turn;
        function(species_[species].get(), &given, message.data());
      } else {
        function(species_[species].get(), &given, message.data());
      }
      if (message.empty()) {
        clear_empty_cells(cells);
        return;
      }
      fail(fmt::format("{} failed: {}", title_, message.text()));
    }
    for (int row = 0; row < 6 * flavors() * flavors(); ++row) {
      std::fill_n(cells.pressure + row * cells.stride, cells.count,
                  std::numeric_limits<Real>::quiet_NaN());
    }
  }

  /// A plug-in may have divided zero by zero there.
  template <class Real>
  void clear_empty_cells(const ClosureCells<Real>& cells) const {
    const Real* electrons = cells.own;
    const Real* second = cells.own + cells.stride;
    const Real* last = cells.own + (flavors() - 1) * cells.stride;
    const auto is_empty = [&](int cell) {
      return std::abs(electrons[cell]) + std::abs(second[cell]) + std::abs(last[cell]) == 0;
    };
    Real empty_cells = 0;
#pragma omp simd reduction(+ : empty_cells)
    for (int cell = 0; cell < cells.count; ++cell) {
      empty_cells += is_empty(cell) ? Real{1} : Real{0};
    }
    for (int cell = 0; empty_cells > 0 && cell < cells.count; ++cell) {
      for (int row = 0; is_empty(cell) && row < 6 * flavors() * flavors(); ++row) {
        cells.pressure[row * cells.stride + cell] = 0;
      }
    }
  }

  const MoaClosure2& plugin_;
  std::string title_;
  bool is_python_;
  std::vector<std::shared_ptr<void>> species_;
};

}  // namespace

PlainPressure call_plugin(const MoaClosure& plugin, int flavors, const PlainMoments& own,
                          const PlainMoments& other) {
  static_assert(sizeof(PlainPressure) == sizeof(double) * 9 * 18);
  static const PlainMoments unseen;
  PlainPressure result;
  plugin.pressure(flavors, reinterpret_cast<const double*>(&own),
                  reinterpret_cast<const double*>(plugin.sees_both_kinds != 0 ? &other : &unseen),
                  reinterpret_cast<double*>(&result));
  return result;
}

CellMoments packed_moments(int flavors, const PlainMoments& plain) {
  CellMoments moments{};
  for (int m = 0; m < 4; ++m) {
    moments[m] = packed_matrix(flavors, plain[m]);
  }
  return moments;
}

Closure closure_from(const MoaClosure& exported, const Plugin& origin) {
  return {.name = exported.name,
          .prepare =
              [&exported](const ReferenceState& state) {
                return std::make_unique<FirstInterface>(exported, state.flavors);
              },
          .sees_both_kinds = exported.sees_both_kinds != 0,
          .cost = 30,
          .plugin = origin};
}

Closure closure_from(const MoaClosure2& exported, const Plugin& origin) {
  constexpr int most_cells_per_call = 1 << 14;
  return {.name = exported.name,
          .prepare =
              [&exported, origin](const ReferenceState& state) {
                return std::make_unique<SecondInterface>(exported, origin, state);
              },
          .sees_both_kinds = exported.sees_both_kinds != 0,
          .needs_linear_advection = exported.needs_linear_advection != 0,
          .cells_per_call = std::clamp(exported.cells_per_call, 0, most_cells_per_call),
          .cost = origin.is_python ? 10.0 : 2.0,
          .plugin = origin};
}

}  // namespace moa::moment
