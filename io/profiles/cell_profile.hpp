// A profile by cell in HDF5: a dataset [Nx, Ny, Nz] for each key.
#pragma once

#include "core/case/case.hpp"
#include "core/compute/communicator.hpp"
#include "io/profiles/typed_profile.hpp"

namespace moa {

/// The version of the copy that a run stores.
inline constexpr int profile_format = 1;

/// Goes by the file's first bytes, and not by its name.
bool is_hdf5_file(const std::filesystem::path& path);

/// Throws InputError.
TypedProfile profile_in_hdf5(const std::filesystem::path& path);

/// A short text that changes with the bytes of a file.
std::string stamp_of_file(const std::filesystem::path& path);
bool is_stamp(std::string_view text);

/// "profile-", a checksum of the columns, and ".h5". So two cases have the same text only if they
/// have the same profile.
std::string stored_profile_name(const Profile& profile);
bool is_stored_profile_name(std::string_view name);

/// Makes it the case's profile, with its stored name and its means.
void install_profile(Profile profile, Case& setup);

/// The dotted key of a column, such as "neutrinos.e.flux_factor.2".
std::string key_of_column(const Case& setup, const ProfileColumn& column);

/// The root's profile on every rank. The others pass null. Collective.
std::shared_ptr<const Profile> cell_profile_from_root(const Profile* own,
                                                      const Communicator& ranks);

/// Writes the file that the case's text names, if it names one and the directory lacks it.
void store_cell_profile(const Case& setup, const std::filesystem::path& directory);

}  // namespace moa
