// The table of a shape, with any choice of its keys. The first byte makes that choice.
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace moa;
  static const InputText base("base", R"({"neutrinos":
    {"e": {"density_per_cm3": 1e32, "shape": {"kind": "table", "table": "t"}}}})");
  constexpr std::array angles{"null", "cos_theta", "theta_rad", "theta_deg"};
  constexpr std::array columns{"null", "f", "mu", "20"};
  if (size == 0) {
    return 0;
  }
  const std::vector<std::string> settings{
      std::string("neutrinos.e.shape.angle=") + angles[data[0] % 4],
      std::string("neutrinos.e.shape.column=") + columns[data[0] / 4 % 4]};
  const std::string_view table(reinterpret_cast<const char*>(data) + 1, size - 1);
  try {
    fuzz::check_round_trip(read_user_case(base, settings, "", [&](const std::filesystem::path&) {
                             return InputText("table", table);
                           }).setup);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
