#include "particle_array.hpp"

#include <algorithm>
#include <cstring>

namespace moa::pic {

template <class Real>
ParticleArray<Real>::ParticleArray(const Block& block, int rays, int components, int lanes)
    : block_(block),
      components_(components),
      order_(block.grid.storage_order()),
      cells_(to_storage(order_, block.cells)),
      stride_{std::ptrdiff_t{cells_[1]} * round_up(cells_[2], lanes), round_up(cells_[2], lanes),
              1} {
  const std::ptrdiff_t volume = cells_[0] * stride_[0];
  // Arrays a multiple of 4 KiB apart would compete for the same cache sets.
  const bool aliased = volume * sizeof(Real) % 4096 == 0;
  layout_ = {rays * components, volume + (aliased ? std::ptrdiff_t{64 / sizeof(Real)} : 0),
             from_storage(order_, stride_), 0};
  values_ = AlignedArray<Real>(layout_.components * layout_.component_stride);
}

template <class Real>
std::ptrdiff_t ParticleArray<Real>::face_size(int axis) const {
  const std::ptrdiff_t outer = axis == 0 ? 1 : cells_[0] * stride_[0] / stride_[axis - 1];
  return outer * stride_[axis];
}

/// Calls `visit(start, place in the face, length)` for the contiguous pieces of one layer of cells.
template <class Real>
template <class Visit>
void ParticleArray<Real>::for_each_face_run(Real* values, int axis, int index, Visit visit) const {
  const std::ptrdiff_t pitch = axis == 0 ? 0 : stride_[axis - 1];
  const std::ptrdiff_t size = face_size(axis);
  Real* start = values + index * stride_[axis];
  for (std::ptrdiff_t place = 0; place < size; place += stride_[axis], start += pitch) {
    if (axis == 2) {
      visit(start, place, 1);
    } else {
      visit(start, place, stride_[axis]);
    }
  }
}

template <class Real>
void ParticleArray<Real>::take_leaving(Real* values, int axis, int sign, Real* face) const {
  // Zeroing them keeps the padding zero when they slide into it.
  for_each_face_run(values, axis, sign > 0 ? cells_[axis] - 1 : 0,
                    [&](Real* start, std::ptrdiff_t place, auto length) {
                      std::copy_n(start, length, face + place);
                      if (axis == 2) {
                        *start = 0;
                      }
                    });
}

template <class Real>
void ParticleArray<Real>::slide(Real* values, int axis, int sign) const {
  Real* next = values + stride_[axis];
  std::memmove(sign > 0 ? next : values, sign > 0 ? values : next,
               (cells_[0] * stride_[0] - stride_[axis]) * sizeof(Real));
}

template <class Real>
void ParticleArray<Real>::put_arriving(Real* values, int axis, int sign, const Real* face) const {
  for_each_face_run(values, axis, sign > 0 ? 0 : cells_[axis] - 1,
                    [&](Real* start, std::ptrdiff_t place, auto length) {
                      std::copy_n(face + place, length, start);
                    });
}

template <class Real>
void ParticleArray<Real>::shift_between_ranks(const std::vector<Index3>& moves, int axis,
                                              int sign) {
  std::vector<Real*> arrays;
  for (int ray = 0; ray < std::ssize(moves); ++ray) {
    for (int c = 0; c < components_ && moves[ray][axis] == sign; ++c) {
      arrays.push_back(array(ray, c));
    }
  }
  const std::ptrdiff_t face = face_size(axis);
  const std::ptrdiff_t count = std::ssize(arrays);
  leaving_.resize(count * face);
  arriving_.resize(count * face);
#pragma omp parallel for schedule(static)
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    take_leaving(arrays[i], axis, sign, &leaving_[i * face]);
  }
  constexpr int tag = 2;
  Transfers transfers;
  transfers.receive(block_.ranks, block_.neighbor(order_[axis], -sign), tag,
                    std::as_writable_bytes(std::span(arriving_)));
  transfers.send(block_.ranks, block_.neighbor(order_[axis], sign), tag,
                 std::as_bytes(std::span(leaving_)));
#pragma omp parallel for schedule(static)
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    slide(arrays[i], axis, sign);
  }
  transfers.wait();
#pragma omp parallel for schedule(static)
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    put_arriving(arrays[i], axis, sign, &arriving_[i * face]);
  }
}

template <class Real>
void ParticleArray<Real>::shift(const std::vector<Index3>& moves) {
  const int rays = static_cast<int>(moves.size());
#pragma omp parallel if (values_.size() > 100'000)
  {
    std::vector<Real> face;
#pragma omp for schedule(static, 8)
    for (int ray = 0; ray < rays; ++ray) {
      for (int c = 0; c < components_ && moves[ray] != Index3{}; ++c) {
        for (int axis = 0; axis < 3; ++axis) {
          if (const int sign = moves[ray][axis]; sign != 0 && !block_.split(order_[axis])) {
            face.resize(std::max<std::size_t>(face.size(), face_size(axis)));
            take_leaving(array(ray, c), axis, sign, face.data());
            slide(array(ray, c), axis, sign);
            put_arriving(array(ray, c), axis, sign, face.data());
          }
        }
      }
    }
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (block_.split(order_[axis])) {
      shift_between_ranks(moves, axis, 1);
      shift_between_ranks(moves, axis, -1);
    }
  }
}

template class ParticleArray<double>;
template class ParticleArray<float>;

}  // namespace moa::pic
