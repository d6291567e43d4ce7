#pragma once

#include <vector>

#include "core/mesh/block.hpp"

namespace moa {

/// Moves data between the halo of a block and the periodic images of its cells, on this rank or
/// others. Each halo cell is looked up on its own, so blocks may be narrower than the halo.
/// Cells beyond an open face have no image, and are left alone.
class Halo {
 public:
  /// Whether the halo lies only against the faces of the block, or also fills its edges and
  /// corners.
  enum class Coverage : std::uint8_t { faces, with_corners };

  /// The halo is `width` cells deep on each active axis. Collective.
  Halo(const Block& block, const Layout& layout, int width, Coverage coverage)
      : Halo(block, layout, Index3{width, width, width}, coverage) {}

  /// The same with a depth of its own for x, y and z.
  Halo(const Block& block, const Layout& layout, const Index3& widths, Coverage coverage);

  /// Fills the halo cells that this rank owns the images of, and starts fetching the others. For
  /// arrays of double or of float.
  template <class Real>
  void begin_fill(Real* data);
  template <class Real>
  void end_fill(Real* data);

  /// The transpose of filling: adds each halo cell to its image.
  void fold(double* data);

 private:
  /// Cells that are contiguous in both the source and the target of a copy.
  struct Run {
    std::ptrdiff_t from;
    std::ptrdiff_t to;
    int length;
  };

  /// The cells exchanged with one rank. Runs go from the array to the buffer.
  struct Link {
    int rank = 0;
    std::ptrdiff_t cells = 0;
    std::vector<Run> runs;
    std::vector<double> buffer;
  };

  static void append(std::vector<Run>& runs, std::ptrdiff_t from, std::ptrdiff_t to);
  template <class Real>
  void start(const Real* data, std::vector<Link>& sending, std::vector<Link>& receiving);
  template <class Real, class Combine>
  void finish(Real* data, const std::vector<Link>& received, Combine combine);

  Communicator ranks_;
  Layout layout_;
  std::vector<Run> local_;    // from the image to the halo cell
  std::vector<Link> halo_;    // halo cells whose images other ranks own
  std::vector<Link> images_;  // own cells in other ranks' halos
  Transfers transfers_;
};

}  // namespace moa
