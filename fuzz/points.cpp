// The table of a sweep's points and, after the divider, an argument of --vary.
#include "fuzzing.hpp"
#include "io/points/point_table.hpp"
#include "io/points/varied_key.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace moa;
  static const InputText base("base", R"({"neutrinos": {"e": {"density_per_cm3": 1e32}}})");
  const fuzz::Files files(data, size);
  try {
    std::vector<std::string> notices;
    Points points = read_point_table(InputText("rows", files.first), notices);
    if (!files.second.empty()) {
      points.add_varied(parse_varied_key(std::string(files.second)));
    }
    for (const int index : {0, points.count() - 1}) {
      const Point point = points.at(index);
      std::ignore = compact(points.json_of_point(point));
      if (point.error.empty()) {
        fuzz::check_round_trip(
            read_user_case(base, points.settings_of(point), "", files.reader()).setup);
      }
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
