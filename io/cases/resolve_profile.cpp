// From the keys and numbers of a profile to its columns.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "core/base/errors.hpp"
#include "io/cases/case_syntax.hpp"
#include "io/cases/option_catalog.hpp"
#include "io/cases/shorthands.hpp"
#include "io/profiles/cell_profile.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

constexpr const char* center_key = "center_cm";

/// What the case's own key of that name allows.
NumberType type_of_varied(const std::vector<std::string>& parts) {
  static const OptionEntry catalog = option_catalog();
  const OptionEntry* entry = &catalog;
  for (const std::string& part : parts) {
    const auto child = std::ranges::find(entry->children, part, &OptionEntry::name);
    entry = child != entry->children.end() ? &*child : entry;  // an index names no child
  }
  return {entry->numbers.bounds};
}

/// The columns that a key stands for, without values. As in the case itself, `x` also stands for
/// the heavy species that the case leaves out, but yields to a key that names them more closely.
struct Meaning {
  std::vector<ProfileColumn> columns;
  int closeness = 0;
};

class ProfileKeys {
 public:
  explicit ProfileKeys(const Case& setup) : setup_(setup) {
    for (const Varied quantity : {Varied::matter_density, Varied::electron_fraction}) {
      add(key_of_column(setup, {quantity}), {{{quantity}}});
    }
    for (int group = 0; group < setup.group_count(); ++group) {
      for (int quantity = 0; !is_of_matter(static_cast<Varied>(quantity)); ++quantity) {
        add_species(group, static_cast<Varied>(quantity));
      }
    }
  }

  [[nodiscard]] const Meaning& meaning_of(const TypedProfile& typed, const std::string& key) const {
    const auto found = meanings_.find(leading_key(key));
    if (found == meanings_.end()) {
      typed.refuse(key, "not a key that can vary",
                   fmt::format("it may be meant as {}. A profile takes a coordinate, the keys of "
                               "matter, and a species' density_per_cm3, flux_factor.0 to .2, "
                               "opacities and equilibrium_density_per_cm3",
                               nearest_word(key, names_)));
    }
    if (found->second.columns.empty()) {
      typed.refuse(key, "given",
                   "the case spells out all heavy species. Name them: mu, mubar, tau, taubar");
    }
    return found->second;
  }

 private:
  void add(const std::string& key, Meaning meaning) {
    names_.push_back(key);
    meanings_[leading_key(key)] = std::move(meaning);
  }

  void add_species(int group, Varied quantity) {
    const EnergyGroup& gas = setup_.groups[group];
    Meaning x{{}, 0};
    Meaning xbar{{}, 1};
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int flavor = 0; flavor < setup_.flavors; ++flavor) {
        const ProfileColumn column{quantity, group, kind, flavor};
        add(key_of_column(setup_, column), {{column}, 2});
        if (flavor == 0 || (setup_.flavors == 3 && gas.species[kind][flavor].has_own_keys)) {
          continue;
        }
        if (kind == antineutrino) {
          xbar.columns.push_back(column);
        }
        if (kind == neutrino || !gas.spells_out_xbar) {
          x.columns.push_back(column);
        }
      }
    }
    const std::string key = key_of_column(setup_, {quantity, group});
    const std::string name = key.substr(setup_.species_key(group, neutrino, 0).size());
    add(setup_.group_key(group) + ".x" + name, x);
    add(setup_.group_key(group) + ".xbar" + name, xbar);
  }

  const Case& setup_;
  std::map<std::vector<std::string>, Meaning> meanings_;
  std::vector<std::string> names_{coordinate_keys.begin(), coordinate_keys.end()};
};

void check_values(const TypedProfile& typed, const TypedColumn& column, const NumberType& type) {
  for (std::size_t row = 0; row < column.values.size(); ++row) {
    if (!type.bounds.contains(column.values[row])) {
      typed.refuse_row(column.key, row, fmt::to_string(column.values[row]),
                       "it must be " + describe(type));
    }
  }
}

/// Takes a column that says where the rows lie. False if it is another.
bool take_geometry(const TypedProfile& typed, const TypedColumn& column, Profile& profile) {
  const std::vector<double>& values = column.values;
  const auto* const key = std::ranges::find(coordinate_keys, folded(column.key));
  const bool is_center = typed.is_in_case && folded(column.key) == center_key;
  if (typed.cells || (key == coordinate_keys.end() && !is_center)) {
    return false;
  }
  check_values(typed, column, {{-1e30, 1e30}});
  if (is_center) {
    if (values.size() != 3) {
      typed.refuse(column.key, fmt::format("a list of {}", values.size()),
                   "it must hold x, y and z");
    }
    profile.center_cm = {values[0], values[1], values[2]};
    return true;
  }
  if (!profile.knots_cm.empty()) {
    typed.refuse(column.key, "a second coordinate",
                 "a profile has one. For more, give an HDF5 file with a value for each cell");
  }
  if (values.size() < 2) {
    typed.refuse(column.key, fmt::format("a list of {}", values.size()),
                 "it needs two rows or more");
  }
  for (std::size_t row = 1; row < values.size(); ++row) {
    if (values[row] <= values[row - 1]) {
      typed.refuse_row(column.key, row, fmt::to_string(values[row]),
                       fmt::format("it must be above the {} before it", values[row - 1]));
    }
  }
  profile.coordinate = static_cast<ProfileCoordinate>(key - coordinate_keys.begin());
  profile.knots_cm = values;
  return true;
}

void check_profile_size(const std::string& file, const Profile& profile, std::size_t columns,
                        std::size_t rows) {
  const std::size_t most = profile.is_by_cell() ? max_cell_profile_numbers : max_profile_numbers;
  if (columns * rows > most) {
    throw InputError(file, "profile",
                     fmt::format("{} numbers over all its species and groups", columns * rows),
                     fmt::format("the limit is {}", most));
  }
}

/// In the order of the groups, the species and the quantities, with the matter last.
std::vector<ProfileColumn> columns_of(const TypedProfile& typed,
                                      const std::vector<const TypedColumn*>& given,
                                      const Profile& profile, const Case& setup) {
  struct Choice {
    ProfileColumn column;
    const TypedColumn* source;
    int closeness;
  };
  const ProfileKeys keys(setup);
  const std::size_t rows = typed.cells ? given.front()->values.size() : profile.knots_cm.size();
  std::map<std::tuple<bool, int, int, int, Varied>, Choice> chosen;
  for (const TypedColumn* source : given) {
    const Meaning& meaning = keys.meaning_of(typed, source->key);
    if (source->values.size() != rows) {
      typed.refuse(source->key, fmt::format("a list of {}", source->values.size()),
                   fmt::format("the coordinate has {} rows", rows));
    }
    check_values(typed, *source, type_of_varied(key_parts(source->key)));
    for (const ProfileColumn& c : meaning.columns) {
      Choice& choice = chosen[{is_of_matter(c.quantity), c.group, c.flavor, c.kind, c.quantity}];
      if (choice.source != nullptr && choice.closeness == meaning.closeness) {
        typed.refuse(source->key, "given twice", "each key may stand once");
      }
      if (choice.source == nullptr || choice.closeness < meaning.closeness) {
        choice = {c, source, meaning.closeness};
      }
    }
  }
  check_profile_size(setup.file, profile, chosen.size(), rows);
  std::vector<ProfileColumn> columns;
  for (const auto& [name, choice] : chosen) {
    columns.push_back(choice.column);
    columns.back().values = choice.source->values;
  }
  return columns;
}

void provide_matter(const Profile& profile, Case& setup) {
  const auto given = std::ranges::count_if(profile.columns, is_of_matter, &ProfileColumn::quantity);
  if (given == 1 && !setup.matter) {
    const bool has_density = profile.columns.back().quantity == Varied::matter_density;
    throw InputError(
        setup.file,
        key_of_column(setup, {has_density ? Varied::electron_fraction : Varied::matter_density}),
        "missing", "the case or its profile must give both keys of the matter");
  }
  if (given > 0 && !setup.matter) {
    setup.matter.emplace();
  }
}

}  // namespace

bool replaces_key(const TypedProfile& typed, std::string_view key) {
  return std::ranges::count(typed.columns, leading_key(key),
                            [](const TypedColumn& column) { return leading_key(column.key); }) > 0;
}

void resolve_profile(const TypedProfile& typed, Case& setup) {
  Profile profile{.coordinate = ProfileCoordinate::cell,
                  .cells = typed.cells.value_or(Index3{}),
                  .stored_name = typed.absent_file,
                  .file = typed.is_in_case ? "" : typed.file};
  if (!typed.absent_file.empty()) {
    setup.profile = std::make_shared<const Profile>(profile);
    return;
  }
  std::vector<const TypedColumn*> given;
  for (const TypedColumn& column : typed.columns) {
    if (!take_geometry(typed, column, profile)) {
      given.push_back(&column);
    }
  }
  if (given.empty()) {
    throw InputError(typed.file, "profile", "without values",
                     "it needs a key that varies, such as matter.density_g_per_cm3");
  }
  if (!typed.cells && profile.knots_cm.empty()) {
    typed.refuse("z_cm", "missing", "a profile needs one of z_cm, x_cm, y_cm and r_cm");
  }
  if (profile.center_cm && profile.coordinate != ProfileCoordinate::radius) {
    typed.refuse(center_key, "given", "only a profile along r_cm has a centre");
  }
  profile.columns = columns_of(typed, given, profile, setup);
  provide_matter(profile, setup);
  install_profile(std::move(profile), setup);
}

void expand_profile(const std::vector<GroupOrigin>& origins, Case& setup) {
  const std::shared_ptr<const Profile> given = setup.profile;
  Profile profile = *given;
  profile.columns.clear();
  for (int group = 0; group < std::ssize(origins); ++group) {
    const GroupOrigin& origin = origins[group];
    for (const ProfileColumn& column : given->columns) {
      if (!column.belongs_to(origin.block, column.kind, column.flavor)) {
        continue;
      }
      check_profile_size(setup.file, profile, profile.columns.size() + 1, given->rows());
      const bool is_opacity =
          column.quantity == Varied::absorption || column.quantity == Varied::scattering;
      const double factor =
          is_opacity ? origin.opacity_factor : origin.density_share[column.kind][column.flavor];
      ProfileColumn& part = profile.columns.emplace_back(column);
      part.group = group;
      for (double& value : part.values) {
        value *= is_flux(column.quantity) ? 1 : factor;
      }
    }
  }
  std::ranges::copy_if(given->columns, std::back_inserter(profile.columns), is_of_matter,
                       &ProfileColumn::quantity);
  install_profile(std::move(profile), setup);
}

}  // namespace moa
