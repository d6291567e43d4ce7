#include "pic_solver/sampled_moments.hpp"

#include "pic_solver/ray_motion.hpp"

namespace moa::pic {

SampledMoments::SampledMoments(const Case& setup, const Block& block, MomentCount count,
                               const Index3& first_cell)
    : block_(block),
      first_cell_(first_cell),
      flavors_(setup.flavors),
      scale_per_cm3_(setup.density_scale_per_cm3()),
      fields_(flavors_, count, block.cell_count()) {}

void SampledMoments::add(const BlockFields& deposited, int field, int part, int moment,
                         int component, double factor) {
  const Layout& layout = deposited.layout();
  const double* values = deposited.field(field) + (layout.offset(first_cell_) - layout.origin);
  const Index3 cells = block_.cells;
  const std::ptrdiff_t step = layout.stride[2];
  for (int kind = 0; kind < kind_count; ++kind) {
    const double weight = (part == 0 && kind == antineutrino ? -0.5 : 0.5) * factor *
                          output_sign(flavors_, kind, component) * scale_per_cm3_;
    double* next = fields_.field(kind, moment, component).data();
    for (int x = 0; x < cells[0]; ++x) {
      for (int y = 0; y < cells[1]; ++y, next += cells[2]) {
        const double* row = values + layout.offset({x, y, 0});
#pragma omp simd
        for (int z = 0; z < cells[2]; ++z) {
          next[z] += weight * row[z * step];
        }
      }
    }
  }
}

void SampledMoments::add_matrices(const BlockFields& deposited, int part, int first, int count) {
  const int components = stored_size(flavors_);
  int field = 0;
  for (int moment = first; moment < first + count; ++moment) {
    for (int c = 0; c < components; ++c, ++field) {
      if (c >= flavors_ - 1) {
        add(deposited, field, part, moment, packed_component(flavors_, c), 1);
        continue;
      }
      for (int a = 0; a < flavors_; ++a) {  // without its trace
        add(deposited, field, part, moment, a, (a == c ? 1 : 0) - 1.0 / flavors_);
      }
    }
  }
}

void SampledMoments::add_traces(const BlockFields& deposited, int part, int first, int count) {
  for (int m = 0; m < count; ++m) {
    for (int a = 0; a < flavors_; ++a) {
      add(deposited, m, part, first + m, a, 1.0 / flavors_);
    }
  }
}

void SampledMoments::add_initial_traces(std::span<const Ray> rays) {
  std::array<std::array<double, 10>, kind_count> traces_per_cm3{};
  for (const Ray& ray : rays) {
    const auto weights = moment_weights(ray);
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int moment = 0; moment < fields_.moments(); ++moment) {
        traces_per_cm3[kind][moment] += weights[moment] * dot(ray.density_per_cm3[kind], {1, 1, 1});
      }
    }
  }
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int moment = 0; moment < fields_.moments(); ++moment) {
      const double share = traces_per_cm3[kind][moment] / flavors_;
      for (int a = 0; a < flavors_; ++a) {
        for (double& value : fields_.field(kind, moment, a)) {
          value += share;
        }
      }
    }
  }
}

}  // namespace moa::pic
