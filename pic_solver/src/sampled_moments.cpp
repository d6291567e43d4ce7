#include "sampled_moments.hpp"

namespace moa::pic {

SampledMoments::SampledMoments(const Case& setup, const Block& block, MomentCount count)
    : block_(block),
      flavors_(setup.flavors),
      scale_per_cm3_(setup.density_scale_per_cm3()),
      fields_(flavors_, count, block.cell_count()) {}

void SampledMoments::add(const BlockFields& deposited, int field, int part, int moment,
                         int component, double factor) {
  const Layout& layout = deposited.layout();
  const double* values = deposited.data() + field * layout.component_stride;
  for (int kind = 0; kind < kind_count; ++kind) {
    const double weight = (part == 0 && kind == antineutrino ? -0.5 : 0.5) * factor *
                          output_sign(flavors_, kind, component) * scale_per_cm3_;
    double* next = fields_.field(kind, moment, component).data();
    for_each_index(block_.cells,
                   [&](const Index3& cell) { *next++ += weight * values[layout.offset(cell)]; });
  }
}

void SampledMoments::add_matrices(const BlockFields& deposited, int part, int first, int count) {
  const int components = stored_size(flavors_);
  for (int field = 0; field < count * components; ++field) {
    const int moment = first + field / components;
    const int c = field % components;
    if (c >= flavors_ - 1) {
      add(deposited, field, part, moment, packed_component(flavors_, c), 1);
      continue;
    }
    for (int a = 0; a < flavors_; ++a) {  // without its trace
      add(deposited, field, part, moment, a, (a == c ? 1 : 0) - 1.0 / flavors_);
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

void SampledMoments::add_uniform_trace(int kind, int moment, double trace_per_cm3) {
  for (int a = 0; a < flavors_; ++a) {
    for (double& value : fields_.field(kind, moment, a)) {
      value += trace_per_cm3 / flavors_;
    }
  }
}

}  // namespace moa::pic
