#include "io/files/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <numeric>
#include <utility>

#include "core/base/errors.hpp"
#include "io/files/shared_file.hpp"

namespace moa::hdf5 {

struct Node::Context {
  std::string path;
  Communicator ranks;
  bool writable;

  template <class Result>
  Result check(Result result, std::string_view what) const {
    if (result < 0) {
      throw RunError(failure_text(path, writable, what));
    }
    return result;
  }
};

namespace {

/// A dataspace, type, attribute or property list.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  Handle& operator=(Handle&&) = delete;
  ~Handle() {
    if (id_ >= 0) {
      H5Idec_ref(id_);
    }
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

template <class T>
hid_t type_of() {
  if constexpr (std::is_same_v<T, double>) {
    return H5T_NATIVE_DOUBLE;
  }
  if constexpr (std::is_same_v<T, float>) {
    return H5T_NATIVE_FLOAT;
  }
  return std::is_same_v<T, std::int64_t> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT32;
}

Handle text_type(std::size_t bytes) {
  Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, bytes);
  return type;
}

std::vector<hsize_t> sizes(const Extents& shape) { return {shape.begin(), shape.end()}; }

std::size_t element_count(const Extents& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
}

Handle space_of(const Extents& shape) {
  return Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                              : H5Screate_simple(static_cast<int>(shape.size()),
                                                 sizes(shape).data(), nullptr));
}

Handle selection(hid_t dataset, const Slab& slab) {
  Handle space(H5Dget_space(dataset));
  if (element_count(slab.count) == 0) {
    H5Sselect_none(space);
  } else if (!slab.count.empty()) {
    H5Sselect_hyperslab(space, H5S_SELECT_SET, sizes(slab.start).data(), nullptr,
                        sizes(slab.count).data(), nullptr);
  }
  return space;
}

Handle transfer_list(const Communicator& ranks) {
  Handle list(H5Pcreate(H5P_DATASET_XFER));
  if (ranks.size() > 1) {
    H5Pset_dxpl_mpio(list, H5FD_MPIO_COLLECTIVE);
  }
  return list;
}

Handle access_list(const Communicator& ranks, bool writable) {
  // After a failed write the library's exit handler crashes on the file that it could not close.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  errno = 0;
  Handle list(H5Pcreate(H5P_FILE_ACCESS));
  // The 1.8 format allows attributes of any size. Others' files may be in a later one.
  H5Pset_libver_bounds(list, H5F_LIBVER_V18, writable ? H5F_LIBVER_V18 : H5F_LIBVER_LATEST);
  // The run directory has its own lock, and a reader's lock must not end a run.
  H5Pset_file_locking(list, false, true);
  if (ranks.size() > 1) {
    H5Pset_fapl_mpio(list, MPI_Comm_f2c(ranks.handle()), MPI_INFO_NULL);
    // One rank reads the file's own records, and sends them to the others.
    H5Pset_all_coll_metadata_ops(list, !writable);
  }
  return list;
}

/// Without time stamps, equal runs write equal files.
Handle creation_list(hid_t kind) {
  Handle list(H5Pcreate(kind));
  H5Pset_obj_track_times(list, false);
  return list;
}

}  // namespace

Node::Node(std::int64_t id, std::shared_ptr<const Context> context)
    : id_(id), context_(std::move(context)) {}

Node::Node(Node&& other) noexcept
    : id_(std::exchange(other.id_, -1)), context_(std::move(other.context_)) {}

Node::~Node() {
  // Closing is collective, and after an error the other ranks may never come to it.
  if (id_ >= 0 && (context_->ranks.size() == 1 || std::uncaught_exceptions() == 0)) {
    H5Idec_ref(id_);
  }
}

bool Node::has(const std::string& name) const {
  return H5Lexists(id_, name.c_str(), H5P_DEFAULT) > 0;
}

bool Node::is_group() const { return H5Iget_type(id_) == H5I_GROUP; }

std::vector<std::string> Node::children() const {
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  context_->check(H5Literate(id_, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names),
                  "listing a group");
  return names;
}

Node Node::open(const std::string& name) const {
  return {context_->check(H5Oopen(id_, name.c_str(), H5P_DEFAULT), name), context_};
}

Node Node::create_group(const std::string& name) const {
  return {context_->check(H5Gcreate2(id_, name.c_str(), H5P_DEFAULT,
                                     creation_list(H5P_GROUP_CREATE), H5P_DEFAULT),
                          name),
          context_};
}

template <class T>
Node Node::create_dataset(const std::string& name, const Extents& shape) const {
  const Handle creation = creation_list(H5P_DATASET_CREATE);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  return {context_->check(H5Dcreate2(id_, name.c_str(), type_of<T>(), space_of(shape), H5P_DEFAULT,
                                     creation, H5P_DEFAULT),
                          name),
          context_};
}

void Node::remove(const std::string& name) const {
  context_->check(H5Ldelete(id_, name.c_str(), H5P_DEFAULT), name);
}

bool Node::has_attribute(const std::string& name) const { return H5Aexists(id_, name.c_str()) > 0; }

void Node::set_attribute(const std::string& name, std::int64_t type, const Extents& shape,
                         const void* values) const {
  if (has_attribute(name)) {
    context_->check(H5Adelete(id_, name.c_str()), name);
  }
  const Handle attribute(context_->check(
      H5Acreate2(id_, name.c_str(), type, space_of(shape), H5P_DEFAULT, H5P_DEFAULT), name));
  context_->check(H5Awrite(attribute, type, values), name);
}

void Node::set_text(const std::string& name, const std::string& text) const {
  set_attribute(name, text_type(text.size() + 1), {}, text.c_str());
}

void Node::set_texts(const std::string& name, const std::vector<std::string>& texts) const {
  const std::size_t width = std::ranges::max(texts, {}, &std::string::size).size() + 1;
  std::string table(width * texts.size(), '\0');
  for (std::size_t i = 0; i < texts.size(); ++i) {
    texts[i].copy(&table[i * width], width);
  }
  set_attribute(name, text_type(width), {texts.size()}, table.data());
}

template <class T>
void Node::set_number(const std::string& name, T value) const {
  set_attribute(name, type_of<T>(), {}, &value);
}

void Node::set_numbers(const std::string& name, const std::vector<double>& values) const {
  set_attribute(name, type_of<double>(), {values.size()}, values.data());
}

std::string Node::text(const std::string& name) const {
  const Handle attribute(context_->check(H5Aopen(id_, name.c_str(), H5P_DEFAULT), name));
  std::string value(H5Aget_storage_size(attribute) + 1, '\0');
  context_->check(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1
                      ? H5Aread(attribute, text_type(value.size()), value.data())
                      : -1,
                  name);
  value.resize(std::strlen(value.c_str()));
  return value;
}

template <class T>
T Node::number(const std::string& name) const {
  const Handle attribute(context_->check(H5Aopen(id_, name.c_str(), H5P_DEFAULT), name));
  T value{};
  context_->check(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1
                      ? H5Aread(attribute, type_of<T>(), &value)
                      : -1,
                  name);
  return value;
}

Extents Node::shape() const {
  const Handle space(context_->check(H5Dget_space(id_), "a dataset's shape"));
  std::vector<hsize_t> extent(H5Sget_simple_extent_ndims(space));
  H5Sget_simple_extent_dims(space, extent.data(), nullptr);
  return {extent.begin(), extent.end()};
}

Storage Node::storage() const {
  if (H5Iget_type(id_) != H5I_DATASET) {
    return {};
  }
  const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(id_)));
  Storage found{.holds_numbers = kind == H5T_FLOAT || kind == H5T_INTEGER,
                .bytes = H5Dget_storage_size(id_)};
  const Handle creation(context_->check(H5Dget_create_plist(id_), "a dataset's layout"));
  if (H5Pget_layout(creation) == H5D_CHUNKED) {
    std::array<hsize_t, H5S_MAX_RANK> chunk{};
    const int axes = H5Pget_chunk(creation, H5S_MAX_RANK, chunk.data());
    found.chunk.assign(chunk.begin(), chunk.begin() + context_->check(axes, "a dataset's chunks"));
  }
  for (int n = 0; n < H5Pget_nfilters(creation); ++n) {
    std::array<char, 32> name{};
    const H5Z_filter_t filter = H5Pget_filter2(creation, n, nullptr, nullptr, nullptr,
                                               name.size() - 1, name.data(), nullptr);
    if (H5Zfilter_avail(filter) <= 0) {
      found.missing_filter = name[0] != '\0' ? name.data() : std::to_string(filter);
    }
  }
  return found;
}

template <class T>
void Node::write(const Slab& slab, const T* values) const {
  const Handle memory = space_of(slab.count);
  const Handle stored = selection(id_, slab);
  const Handle transfer = transfer_list(context_->ranks);
  errno = 0;
  context_->check(H5Dwrite(id_, type_of<T>(), memory, stored, transfer, values),
                  "writing a dataset");
  if (context_->ranks.size() == 1) {
    return;
  }
  // Open MPI can report success for a collective write that failed, and leave a hole in the file.
  context_->check(is_storage_error(errno) ? -1 : 0, "writing a dataset");
  const std::size_t count = element_count(slab.count);
  std::vector<T> found(count + 1);
  context_->check(H5Dread(id_, type_of<T>(), memory, stored, transfer, found.data()),
                  "reading a dataset back");
  const bool same = std::ranges::equal(std::as_bytes(std::span(values, count)),
                                       std::as_bytes(std::span(found).first(count)));
  context_->check(same ? 0 : -1, "storing a dataset, which reads back differently");
}

template <class T>
void Node::read(const Slab& slab, T* values) const {
  // A rank's slab is many short rows in the file. Together, the ranks read it in long pieces.
  context_->check(H5Dread(id_, type_of<T>(), space_of(slab.count), selection(id_, slab),
                          transfer_list(context_->ranks), values),
                  "reading a dataset");
}

template <class T>
void Node::write_dataset(const std::string& name, const Extents& shape,
                         const std::vector<T>& values) const {
  const Node dataset = create_dataset<T>(name, shape);
  const Extents zeros(shape.size());
  const T unused{};
  if (element_count(shape) > 0) {
    dataset.write({zeros, context_->ranks.is_root() ? shape : zeros},
                  values.empty() ? &unused : values.data());
  }
}

template <class T>
std::vector<T> Node::read_dataset(const std::string& name) const {
  const Node dataset = open(name);
  const Extents extent = dataset.shape();
  std::vector<T> values(element_count(extent));
  if (!values.empty()) {
    dataset.read({Extents(extent.size()), extent}, values.data());
  }
  return values;
}

void Node::write_texts(const std::string& name, const std::vector<std::string>& texts) const {
  const Handle type = text_type(H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  const Handle dataset(
      context_->check(H5Dcreate2(id_, name.c_str(), type, space_of({texts.size()}), H5P_DEFAULT,
                                 creation_list(H5P_DATASET_CREATE), H5P_DEFAULT),
                      name));
  std::vector<const char*> pointers(texts.size());
  std::ranges::transform(texts, pointers.begin(), [](const auto& text) { return text.c_str(); });
  context_->check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                           static_cast<const void*>(pointers.data())),
                  name);
}

File File::create(const std::filesystem::path& path, const Communicator& ranks,
                  std::size_t header_bytes) {
  const auto context = std::make_shared<const Context>(Context{path.string(), ranks, true});
  const GuardedOpening guard(path, Access::create, ranks);
  const Handle access = access_list(ranks, true);
  const Handle creation = creation_list(H5P_FILE_CREATE);
  H5Pset_userblock(creation, header_bytes);
  return File(Node(
      context->check(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access), "creating the file"),
      context));
}

File File::open_existing(const std::filesystem::path& path, const Communicator& ranks,
                         bool writable) {
  const auto context = std::make_shared<const Context>(Context{path.string(), ranks, writable});
  const GuardedOpening guard(path, writable ? Access::write : Access::read, ranks);
  const Handle access = access_list(ranks, writable);
  return File(
      Node(context->check(H5Fopen(path.c_str(), writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access),
                          "opening the file"),
           context));
}

File File::read_only(const std::filesystem::path& path, const Communicator& ranks) {
  return open_existing(path, ranks, false);
}

File File::read_write(const std::filesystem::path& path, const Communicator& ranks) {
  return open_existing(path, ranks, true);
}

void File::close() {
  // Only the rank that wrote a part can push it from its node to the disk.
  if (context_->writable && context_->ranks.size() > 1) {
    context_->check(H5Fflush(id_, H5F_SCOPE_LOCAL), "flushing the file");
  }
  context_->check(H5Fclose(std::exchange(id_, -1)), "closing the file");
}

template Node Node::create_dataset<double>(const std::string&, const Extents&) const;
template Node Node::create_dataset<float>(const std::string&, const Extents&) const;
template void Node::set_number(const std::string&, double) const;
template void Node::set_number(const std::string&, std::int64_t) const;
template void Node::set_number(const std::string&, std::uint32_t) const;
template double Node::number(const std::string&) const;
template std::int64_t Node::number(const std::string&) const;
template void Node::write(const Slab&, const double*) const;
template void Node::write(const Slab&, const float*) const;
template void Node::read(const Slab&, double*) const;
template void Node::read(const Slab&, float*) const;
template void Node::write_dataset(const std::string&, const Extents&,
                                  const std::vector<double>&) const;
template void Node::write_dataset(const std::string&, const Extents&,
                                  const std::vector<float>&) const;
template void Node::write_dataset(const std::string&, const Extents&,
                                  const std::vector<std::int64_t>&) const;
template std::vector<double> Node::read_dataset(const std::string&) const;
template std::vector<float> Node::read_dataset(const std::string&) const;

}  // namespace moa::hdf5
