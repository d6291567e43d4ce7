// Interface 2 as it was first released, without Moa's header: P = N δ/3, in double precision only.
// A later Moa must load this file unchanged.
#include <cstddef>

namespace {

struct StoredReference {
  int flavors;
  int kind;
  int group;
};

struct StoredCells {
  std::ptrdiff_t count;
  std::ptrdiff_t stride;
  const double* own;
  const double* other;
  double* pressure;
};

using StoredFunction = void (*)(const StoredReference*, const StoredCells*, char*);

struct StoredClosure {
  int interface_version;
  int sees_both_kinds;
  const char* name;
  int needs_linear_advection;
  int cells_per_call;
  void* prepare;
  void* release;
  StoredFunction pressure;
  StoredFunction pressure_in_single;
};

void isotropic(const StoredReference* reference, const StoredCells* cells, char* /*message*/) {
  const int size = reference->flavors * reference->flavors;
  for (int row = 0; row < 6 * size; ++row) {
    const int index = row / size;
    const double share = index == 0 || index == 3 || index == 5 ? 1.0 / 3 : 0;
    for (std::ptrdiff_t cell = 0; cell < cells->count; ++cell) {
      cells->pressure[row * cells->stride + cell] =
          share * cells->own[row % size * cells->stride + cell];
    }
  }
}

}  // namespace

extern "C" const void* moa_closure() {
  static const StoredClosure exported{2, 0, "stored", 0, 100, nullptr, nullptr, isotropic, nullptr};
  return &exported;
}
