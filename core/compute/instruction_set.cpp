#include "core/compute/instruction_set.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstdlib>

#include "core/base/errors.hpp"

namespace moa {

std::string_view name_of(InstructionSet set) {
  constexpr std::array names{"baseline", "avx2", "avx512"};
  return names.at(static_cast<std::size_t>(set));
}

std::vector<InstructionSet> usable_instruction_sets() {
  std::vector<InstructionSet> sets;
#ifdef MOA_HAS_BASELINE
  sets.push_back(InstructionSet::baseline);
#endif
#ifdef MOA_HAS_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.push_back(InstructionSet::avx2);
  }
#endif
#ifdef MOA_HAS_AVX512
  if (__builtin_cpu_supports("avx512f")) {
    sets.push_back(InstructionSet::avx512);
  }
#endif
  return sets;
}

InstructionSet default_instruction_set() {
  const std::vector<InstructionSet> sets = usable_instruction_sets();
  if (sets.empty()) {
    throw InputError(
        "this build is for a newer processor. Configure it with -DMOA_INSTRUCTION_SETS=all and "
        "build again");
  }
  const char* wanted = std::getenv("MOA_SIMD");
  if (wanted == nullptr || *wanted == '\0') {
    return sets.back();
  }
  std::vector<std::string_view> names;
  for (const InstructionSet set : sets) {
    if (name_of(set) == wanted) {
      return set;
    }
    names.push_back(name_of(set));
  }
  throw InputError("the environment", "MOA_SIMD", wanted,
                   fmt::format("this build on this processor offers {}", fmt::join(names, ", ")));
}

}  // namespace moa
