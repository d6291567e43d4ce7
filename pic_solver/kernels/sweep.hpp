// A batch of rays marches through a tile plane by plane. Each plane is gathered, updated and
// deposited while it is in the cache, so only the particles and their stored Hamiltonians travel to
// and from memory. With three taps, and planes counted from the first that a ray touches, one turn
// of the march does this:
//
//   field planes       0   1   2   3  [4]  5     The gather takes in plane 4.
//                              \   |   /
//   particle planes        0   1  [2]  3         That completes H for the update of plane 2,
//                           \  |  /
//   deposited planes   0   1  [2]  3   4   5     which is the last to touch deposited plane 2.
#pragma once

#include "deposit.hpp"
#include "gather.hpp"
#include "particle_update.hpp"

namespace moa::pic {

template <class V, int Taps>
class Sweep {
 public:
  using Real = typename V::value_type;
  using Update = void (*)(const UpdateArrays<Real>&);

  MOA_INLINE Sweep(const Task<Real>& task, int components, int moments)
      : task_(task),
        components_(components),
        planes_(task.tile.cells[0]),
        earlier_(task.tile.dimensions == 3 ? Taps - 1 : 0),
        wraps_(task.tile.halo[0] == 0),
        plane_size_(components * task.tile.slot),
        scratch_(components, Taps, V::size, task.tile),
        gather_(task, components, scratch_),
        deposit_(task, components, moments, scratch_) {}

  MOA_KERNEL void run_stage(int stage, const StageData<Real>& data, Update update) {
    const int first_gathered = std::min(stage, data.stored_stages);  // earlier ones are stored
    set_stencils(time_of(first_gathered), time_of(stage + 1));
    const int deposit_time = time_of(stage + 1);
    march(deposit_time, planes_ + 2 * earlier_, [&](const Positions& at) MOA_LAMBDA {
      for (int s = first_gathered; s <= stage; ++s) {
        gather_plane(data, s, at);
      }
      for (int b = 0; b < task_.ray_count; ++b) {
        if (const int plane = at[b] - earlier_; plane >= 0 && plane < planes_) {
          update(update_arrays(data, stage, b, plane));
        }
      }
      for (int c = 0; c < components_; ++c) {
        for (int b = 0; b < task_.ray_count; ++b) {
          const int plane = at[b] - earlier_;
          const auto upcoming = [&](int s) MOA_LAMBDA {
            return s <= stage ? upcoming_slot(data, s, b, c, plane + 1) : task_.scratch;
          };
          spread(stencils_[deposit_time][b], b, plane,
                 {.row_pitch = task_.tile.width, .upcoming_slots = {upcoming(1), upcoming(2)}},
                 [&](int p) MOA_LAMBDA { return next(b, p) + c * task_.tile.slot; });
        }
        deposit_.add_to_plane(c, stencils_[deposit_time][0].first[0] + at[0] - earlier_);
      }
    });
  }

  /// Deposits the difference (`part` 0) or the sum (1) straight from the particles.
  MOA_KERNEL void deposit_part(int part) {
    set_stencils(0, 0);
    march(0, planes_ + earlier_, [&](const Positions& at) MOA_LAMBDA {
      for (int c = 0; c < components_; ++c) {
        const std::ptrdiff_t component = (part * components_ + c) * task_.component_stride;
        for (int b = 0; b < task_.ray_count; ++b) {
          const Place soon = ahead(b, at[b] + 1);
          spread(stencils_[0][b], b, at[b],
                 {.row_pitch = task_.particle_stride[1],
                  .upcoming_slots = {particles(soon.ray, soon.plane) + component, task_.scratch}},
                 [&](int p) MOA_LAMBDA { return particles(b, p) + component; });
        }
        deposit_.add_to_plane(c, stencils_[0][0].first[0] + at[0]);
      }
    });
  }

 private:
  /// How far each ray of the batch has come, in planes. It is negative before a ray starts.
  using Positions = std::array<int, batch_size>;

  MOA_INLINE void set_stencils(int first_time, int last_time) {
    for (int time = first_time; time <= last_time; ++time) {
      for (int b = 0; b < task_.ray_count; ++b) {
        stencils_[time][b].set(task_.tile, task_.rays[b], time);
      }
    }
  }

  /// Calls `turn(positions)` until every ray has passed the positions 0 … `length` − 1. A ray whose
  /// stencil begins at a higher plane starts later, so that all deposit onto the same plane.
  template <class Turn>
  MOA_INLINE void march(int time, int length, const Turn& turn) const {
    int lowest = stencils_[time][0].first[0];
    int highest = lowest;
    for (int b = 1; b < task_.ray_count; ++b) {
      lowest = std::min(lowest, stencils_[time][b].first[0]);
      highest = std::max(highest, stencils_[time][b].first[0]);
    }
    for (int plane = lowest; plane < highest + length; ++plane) {
      Positions at{};
      for (int b = 0; b < task_.ray_count; ++b) {
        at[b] = plane - stencils_[time][b].first[0];
      }
      turn(at);
    }
  }

  /// The rays take turns on each component, which so stays in the cache.
  MOA_INLINE void gather_plane(const StageData<Real>& data, int stage, const Positions& at) const {
    for (int c = 0; c < components_; ++c) {
      for (int b = 0; b < task_.ray_count; ++b) {
        if (at[b] >= 0 && at[b] < planes_ + earlier_) {
          gather_.take_plane(stencils_[time_of(stage)][b], at[b],
                             gather_arrays(data, stage, b, c, at[b] - earlier_));
        }
      }
    }
  }

  /// Spreads ray `b` onto the i-th plane of the fields that it touches, if there is one.
  /// `values(p)` is plane p of its particles.
  template <class Values>
  MOA_INLINE void spread(const Stencil<V, Taps>& ray, int b, int i,
                         DepositArrays<Real, Taps> arrays, const Values& values) {
    // Where planes wrap around, the first ones wait until the ray comes to them again.
    if (i < (wraps_ ? earlier_ : 0) || i >= planes_ + earlier_) {
      return;
    }
    unroll<Taps>([&](int t) MOA_LAMBDA {
      const int plane = wraps_ ? wrapped(i - t, planes_) : i - t;
      arrays.planes[t] = plane >= 0 && plane < planes_ ? values(plane) : nullptr;
    });
    deposit_.spread(ray, b, arrays);
  }

  /// For the gather that completes `plane` of ray `b`. Before plane 0, nothing is put out.
  [[nodiscard]] MOA_INLINE GatherArrays<Real> gather_arrays(const StageData<Real>& data, int stage,
                                                            int b, int c, int plane) const {
    const int completed = std::max(plane, 0);
    return {
        .field = data.fields[stage] + c * task_.tile.field_size,
        .ring = in_scratch(b, scratch_.ring + stage * scratch_.stage_stride) + c * task_.tile.slot,
        .out = hamiltonian(data, stage, b, completed) + c * task_.tile.slot,
        .upcoming_slot = upcoming_slot(data, 0, b, c, plane + 1),
        .upcoming_particles = particles(b, completed) + c * task_.component_stride};
  }

  [[nodiscard]] MOA_INLINE UpdateArrays<Real> update_arrays(const StageData<Real>& data, int stage,
                                                            int b, int plane) const {
    const Place soon = ahead(b, plane + 1);
    UpdateArrays<Real> arrays{.rows = task_.tile.cells[1],
                              .width = task_.tile.width,
                              .particles = particles(b, plane),
                              .row_stride = task_.particle_stride[1],
                              .component_stride = task_.component_stride,
                              .upcoming = particles(soon.ray, soon.plane) - particles(b, plane),
                              .own = data.own + kind_count * task_.rays[b].group,
                              .next = next(b, plane),
                              .slot = task_.tile.slot};
    for (int s = 0; s <= stage; ++s) {
      arrays.hamiltonians[s] = hamiltonian(data, s, b, plane);
    }
    return arrays;
  }

  [[nodiscard]] MOA_INLINE Real* particles(int b, int plane) const {
    return task_.particles + 2 * task_.component_stride * components_ * b +
           plane * task_.particle_stride[0];
  }

  [[nodiscard]] MOA_INLINE Real* in_scratch(int b, std::ptrdiff_t buffer) const {
    return task_.scratch + b * scratch_.ray_stride + buffer;
  }

  /// Where an updated plane waits for its deposit. The first planes keep their places, and the
  /// others take turns.
  [[nodiscard]] MOA_INLINE Real* next(int b, int plane) const {
    const int place = plane < earlier_ ? plane : earlier_ + plane % Taps;
    return in_scratch(b, scratch_.next) + place * plane_size_;
  }

  /// Where the gathered Hamiltonians of a plane are: stored for the later stages, or in scratch.
  [[nodiscard]] MOA_INLINE Real* hamiltonian(const StageData<Real>& data, int stage, int b,
                                             int plane) const {
    if (stage >= data.stored_stages) {
      return in_scratch(b, scratch_.hamiltonian + stage * scratch_.stage_stride);
    }
    return data.stored + ((b * data.stored_stages + stage) * planes_ + plane) * plane_size_;
  }

  struct Place {
    int ray;
    int plane;
  };

  /// What to read ahead for a plane of ray `b`. Beyond the tile, that is a plane of the next batch.
  [[nodiscard]] MOA_INLINE Place ahead(int b, int plane) const {
    if (plane < planes_) {
      return {b, std::max(plane, 0)};
    }
    return {b + task_.next_batch, std::min(plane - planes_, planes_ - 1)};
  }

  /// One component of the Hamiltonians, to read ahead. With nothing to fetch, any cached address
  /// will do.
  [[nodiscard]] MOA_INLINE const Real* upcoming_slot(const StageData<Real>& data, int stage, int b,
                                                     int c, int plane) const {
    if (stage >= data.stored_stages) {
      return task_.scratch;
    }
    const Place soon = ahead(b, plane);
    return hamiltonian(data, stage, soon.ray, soon.plane) + c * task_.tile.slot;
  }

  const Task<Real>& task_;
  int components_;
  int planes_;
  int earlier_;                // how many planes before the newest the filter between planes needs
  bool wraps_;                 // whether the last plane is followed by the first
  std::ptrdiff_t plane_size_;  // the slots of all components
  Scratch scratch_;
  Gather<V, Taps> gather_;
  Deposit<V, Taps> deposit_;
  std::array<std::array<Stencil<V, Taps>, batch_size>, 3> stencils_;  // [time][ray]
};

}  // namespace moa::pic
