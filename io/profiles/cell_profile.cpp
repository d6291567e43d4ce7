#include "io/profiles/cell_profile.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <fstream>
#include <mutex>

#include "core/base/errors.hpp"
#include "core/problem/profile_means.hpp"
#include "io/files/formats.hpp"
#include "io/files/hdf5.hpp"
#include "io/files/partial_file.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view stored_prefix = "profile-";
constexpr std::string_view stored_suffix = ".h5";
constexpr std::string_view stamp_prefix = "CRC-64 ";
constexpr std::size_t checksum_digits = 16;

/// CRC-64 with the polynomial of ECMA-182.
using ProfileChecksum =
    boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~std::uint64_t{0}, 0, true, true>;

class CellProfileReader {
 public:
  explicit CellProfileReader(const fs::path& path) : profile_{.file = path.string()} {}

  /// A dotted key may also be spelled as groups within each other.
  // NOLINTNEXTLINE(misc-no-recursion)
  void add_group(const hdf5::Node& group, const std::string& prefix, int depth) {
    constexpr int deepest = 4;
    for (const std::string& name : group.children()) {
      const hdf5::Node child = group.open(name);
      if (child.storage().holds_numbers) {
        add_dataset(child, prefix + name);
      } else if (child.is_group() && depth < deepest) {
        add_group(child, prefix + name + ".", depth + 1);
      } else {
        profile_.refuse(prefix + name, "no dataset of numbers", "every entry must be one");
      }
    }
  }

  TypedProfile take() { return std::move(profile_); }

 private:
  void add_dataset(const hdf5::Node& dataset, const std::string& key) {
    const hdf5::Extents shape = dataset.shape();
    const std::string shown = fmt::format("of the shape [{}]", fmt::join(shape, ", "));
    const bool has_vectors = shape.size() == 4 && shape[3] == 3;
    if ((shape.size() != 3 && !has_vectors) || std::ranges::count(shape, 0) > 0) {
      profile_.refuse(key, shown, "it must be [Nx, Ny, Nz], with 1 for an axis that has one cell");
    }
    double count = 1;
    for (const std::size_t extent : shape) {
      count *= static_cast<double>(extent);
    }
    numbers_ += count;
    if (numbers_ > max_cell_profile_numbers) {
      profile_.refuse(key, shown,
                      fmt::format("all datasets together may hold at most {} numbers",
                                  max_cell_profile_numbers));
    }
    const Index3 cells{static_cast<int>(shape[0]), static_cast<int>(shape[1]),
                       static_cast<int>(shape[2])};
    if (cells != profile_.cells.value_or(cells)) {
      profile_.refuse(key, shown,
                      fmt::format("{} has [{}], and all must have the grid's",
                                  profile_.columns.front().key, fmt::join(*profile_.cells, ", ")));
    }
    profile_.cells = cells;
    for (std::size_t axis = 0; axis < (has_vectors ? 3 : 1); ++axis) {
      hdf5::Slab slab{hdf5::Extents(shape.size()), shape};
      if (has_vectors) {
        slab.start[3] = axis;
        slab.count[3] = 1;
      }
      std::vector<double> values(shape[0] * shape[1] * shape[2]);
      dataset.read(slab, values.data());
      profile_.columns.push_back(
          {has_vectors ? fmt::format("{}.{}", key, axis) : key, std::move(values)});
    }
  }

  TypedProfile profile_;
  double numbers_ = 0;
};

/// The points of a sweep read their cases side by side, and HDF5 serves one thread at a time.
std::mutex& profile_files_mutex() {
  static std::mutex mutex;
  return mutex;
}

}  // namespace

bool is_hdf5_file(const fs::path& path) {
  constexpr std::string_view signature = "\x89HDF\r\n\x1a\n";
  constexpr std::streamoff after_user_block = 512;  // as MATLAB writes it
  if (std::error_code ignored; !fs::is_regular_file(path, ignored)) {
    return false;
  }
  std::ifstream file(path, std::ios::binary);
  std::string start(after_user_block + signature.size(), ' ');
  file.read(start.data(), std::ssize(start));
  return start.starts_with(signature) || start.ends_with(signature);
}

TypedProfile profile_in_hdf5(const fs::path& path) {
  const std::scoped_lock lock(profile_files_mutex());
  try {
    const hdf5::File file = hdf5::File::read_only(path);
    if (file.has_attribute("moaFormat")) {
      check_format(path, file.number<std::int64_t>("moaFormat"), profile_format);
    }
    CellProfileReader reader(path);
    reader.add_group(file, "", 0);
    return reader.take();
  } catch (const RunError& error) {
    throw InputError(error.what());
  }
}

std::string stamp_of_file(const fs::path& path) {
  ProfileChecksum checksum;
  std::ifstream file(path, std::ios::binary);
  std::vector<char> bytes(mebibyte);
  while (file.read(bytes.data(), std::ssize(bytes)).gcount() > 0) {
    checksum.process_bytes(bytes.data(), file.gcount());
  }
  return fmt::format("{}{:x}", stamp_prefix, checksum.checksum());
}

bool is_stamp(std::string_view text) { return text.starts_with(stamp_prefix); }

std::string stored_profile_name(const Profile& profile) {
  ProfileChecksum checksum;
  checksum.process_bytes(profile.cells.data(), sizeof(profile.cells));
  for (const ProfileColumn& column : profile.columns) {
    const std::array name{static_cast<int>(column.quantity), column.group, column.kind,
                          column.flavor};
    checksum.process_bytes(name.data(), sizeof(name));
    checksum.process_bytes(column.values.data(), column.values.size() * sizeof(double));
  }
  return fmt::format("{}{:0{}x}{}", stored_prefix, checksum.checksum(), checksum_digits,
                     stored_suffix);
}

bool is_stored_profile_name(std::string_view name) {
  const std::size_t end = stored_prefix.size() + checksum_digits;
  return name.starts_with(stored_prefix) &&
         name.find_first_not_of("0123456789abcdef", stored_prefix.size()) == end &&
         name.substr(end) == stored_suffix;
}

void install_profile(Profile profile, Case& setup) {
  for (ProfileColumn& column : profile.columns) {
    std::ranges::replace(column.values, -0.0, 0.0);  // so that the checksum has one zero
    column.varies =
        std::ranges::adjacent_find(column.values, std::not_equal_to()) != column.values.end();
  }
  if (profile.is_by_cell()) {
    profile.stored_name = stored_profile_name(profile);
  }
  setup.profile = std::make_shared<const Profile>(std::move(profile));
  hold_means_of_profile(setup);
}

std::string key_of_column(const Case& setup, const ProfileColumn& column) {
  constexpr std::array names{"density_per_cm3",
                             "flux_factor.0",
                             "flux_factor.1",
                             "flux_factor.2",
                             "absorption_per_cm",
                             "scattering_per_cm",
                             "equilibrium_density_per_cm3",
                             "density_g_per_cm3",
                             "electron_fraction"};
  return (is_of_matter(column.quantity)
              ? "matter"
              : setup.species_key(column.group, column.kind, column.flavor)) +
         "." + names.at(static_cast<std::size_t>(column.quantity));
}

std::shared_ptr<const Profile> cell_profile_from_root(const Profile* own,
                                                      const Communicator& ranks) {
  // The other ranks begin with zeros, so a sum gives them the root's numbers.
  Profile profile = own != nullptr ? *own : Profile{.coordinate = ProfileCoordinate::cell};
  const auto share = [&]<class Number>(Number& number) {
    number = static_cast<Number>(static_cast<int>(ranks.sum(static_cast<int>(number))));
  };
  std::ranges::for_each(profile.cells, share);
  std::size_t count = profile.columns.size();
  share(count);
  profile.columns.resize(count);
  for (ProfileColumn& column : profile.columns) {
    share(column.quantity);
    share(column.group);
    share(column.kind);
    share(column.flavor);
    share(column.varies);
    column.values.resize(std::size_t{1} * profile.cells[0] * profile.cells[1] * profile.cells[2]);
    ranks.sum(column.values);
  }
  profile.stored_name = ranks.from_root([&] { return profile.stored_name; });
  return std::make_shared<const Profile>(std::move(profile));
}

void store_cell_profile(const Case& setup, const fs::path& directory) {
  if (!setup.profile || !setup.profile->is_by_cell() ||
      fs::exists(directory / setup.profile->stored_name)) {
    return;
  }
  const Profile& profile = *setup.profile;
  const std::scoped_lock lock(profile_files_mutex());
  const PartialFile partial(directory / profile.stored_name);
  hdf5::File file = hdf5::File::create(partial.path());
  file.set_number<std::int64_t>("moaFormat", profile_format);
  for (const ProfileColumn& column : profile.columns) {
    file.write_dataset(key_of_column(setup, column), {profile.cells.begin(), profile.cells.end()},
                       column.values);
  }
  file.close();
  commit_file(partial.path(), directory / profile.stored_name);
}

}  // namespace moa
