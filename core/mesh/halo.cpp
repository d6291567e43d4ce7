#include "core/mesh/halo.hpp"

namespace moa {
namespace {

/// Calls `visit(local cell)` for each halo cell, in storage order.
template <class Visit>
void for_each_halo_cell(const Block& block, const Index3& widths, Halo::Coverage coverage,
                        Visit visit) {
  const Index3 order = block.grid.storage_order();
  Index3 depth{};
  Index3 extent{};
  for (int axis = 0; axis < 3; ++axis) {
    depth[axis] = block.grid.active(axis) ? widths[axis] : 0;
    extent[axis] = block.cells[axis] + 2 * depth[axis];
  }
  for_each_index(to_storage(order, extent), [&](const Index3& index) {
    Index3 cell = from_storage(order, index);
    int outside = 0;
    for (int axis = 0; axis < 3; ++axis) {
      cell[axis] -= depth[axis];
      outside += cell[axis] < 0 || cell[axis] >= block.cells[axis] ? 1 : 0;
    }
    if (outside == 1 || (outside > 1 && coverage == Halo::Coverage::with_corners)) {
      visit(cell);
    }
  });
}

/// Calls `combine(to, from)` on every component of every cell of the runs.
template <class Runs, class From, class To, class Combine>
void along_runs(const Runs& runs, int components, From* from, std::ptrdiff_t from_stride, To* to,
                std::ptrdiff_t to_stride, Combine combine) {
  for (const auto& run : runs) {
    for (int c = 0; c < components; ++c) {
      for (int i = 0; i < run.length; ++i) {
        combine(to[c * to_stride + run.to + i], from[c * from_stride + run.from + i]);
      }
    }
  }
}

constexpr auto assign = []<class Real>(Real& to, double from) { to = static_cast<Real>(from); };

}  // namespace

void Halo::append(std::vector<Run>& runs, std::ptrdiff_t from, std::ptrdiff_t to) {
  if (!runs.empty() && runs.back().from + runs.back().length == from &&
      runs.back().to + runs.back().length == to) {
    ++runs.back().length;
  } else {
    runs.push_back({from, to, 1});
  }
}

Halo::Halo(const Block& block, const Layout& layout, const Index3& widths, Coverage coverage)
    : ranks_(block.ranks), layout_(layout), halo_(ranks_.size()), images_(ranks_.size()) {
  std::vector<std::vector<double>> wanted(ranks_.size());  // global indices, three for each cell
  for_each_halo_cell(block, widths, coverage, [&](const Index3& cell) {
    Index3 image = block.global(cell);
    for (int axis = 0; axis < 3; ++axis) {
      const int inside = wrap(image[axis], block.grid.cells[axis]);
      if (inside != image[axis] && (block.grid.open[axis] || block.grid.spherical())) {
        return;
      }
      image[axis] = inside;
    }
    const int owner = block.owner(image);
    if (owner == ranks_.rank()) {
      append(local_, layout.offset(block.local(image)), layout.offset(cell));
    } else {
      append(halo_[owner].runs, layout.offset(cell), halo_[owner].cells++);
      wanted[owner].insert(wanted[owner].end(), image.begin(), image.end());
    }
  });
  const auto asked = ranks_.all_to_all(wanted);
  for (int rank = 0; rank < ranks_.size(); ++rank) {
    const std::vector<int> indices(asked[rank].begin(), asked[rank].end());
    for (std::size_t i = 0; i < indices.size(); i += 3) {
      append(images_[rank].runs,
             layout.offset(block.local({indices[i], indices[i + 1], indices[i + 2]})),
             images_[rank].cells++);
    }
    for (Link* link : {&halo_[rank], &images_[rank]}) {
      link->rank = rank;
      link->buffer.resize(link->cells * layout.components);
    }
  }
  for (auto* links : {&halo_, &images_}) {
    std::erase_if(*links, [](const Link& link) { return link.cells == 0; });
  }
}

template <class Real>
void Halo::start(const Real* data, std::vector<Link>& sending, std::vector<Link>& receiving) {
  constexpr int tag = 1;
  for (Link& link : receiving) {
    transfers_.receive(ranks_, link.rank, tag, std::as_writable_bytes(std::span(link.buffer)));
  }
  for (Link& link : sending) {
    along_runs(link.runs, layout_.components, data, layout_.component_stride, link.buffer.data(),
               link.cells, assign);
    transfers_.send(ranks_, link.rank, tag, std::as_bytes(std::span(link.buffer)));
  }
}

template <class Real, class Combine>
void Halo::finish(Real* data, const std::vector<Link>& received, Combine combine) {
  transfers_.wait();
  for (const Link& link : received) {
    along_runs(link.runs, layout_.components, data, layout_.component_stride, link.buffer.data(),
               link.cells, [&](double message, Real& cell) { combine(cell, message); });
  }
}

template <class Real>
void Halo::begin_fill(Real* data) {
  start(data, images_, halo_);
  const std::ptrdiff_t stride = layout_.component_stride;
  const std::ptrdiff_t runs = std::ssize(local_);
#pragma omp parallel for schedule(static) if (runs > 256)
  for (std::ptrdiff_t i = 0; i < runs; ++i) {
    along_runs(std::span(&local_[i], 1), layout_.components, data, stride, data, stride, assign);
  }
}

template <class Real>
void Halo::end_fill(Real* data) {
  finish(data, halo_, assign);
}

template void Halo::begin_fill(double*);
template void Halo::begin_fill(float*);
template void Halo::end_fill(double*);
template void Halo::end_fill(float*);

void Halo::fold(double* data) {
  start(data, halo_, images_);
  const std::ptrdiff_t stride = layout_.component_stride;
  along_runs(local_, layout_.components, data, stride, data, stride,
             [](double outside, double& image) { image += outside; });
  finish(data, images_, [](double& image, double outside) { image += outside; });
}

}  // namespace moa
