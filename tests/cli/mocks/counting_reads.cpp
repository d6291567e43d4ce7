// Preloaded into Moa, this writes a line to the file "reads" for each read through MPI-IO.
#include <dlfcn.h>

#include <cstdint>
#include <fstream>

namespace {

/// Holds a handle of any MPI, whether that is a pointer or an int.
using Handle = std::intptr_t;

int note_and_call(const char* name, Handle file, std::int64_t offset, void* data, int count,
                  Handle type, void* status) {
  std::ofstream("reads", std::ios::app) << name << '\n';
  using Read = int (*)(Handle, std::int64_t, void*, int, Handle, void*);
  return reinterpret_cast<Read>(dlsym(RTLD_NEXT, name))(file, offset, data, count, type, status);
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names are MPI's
extern "C" int MPI_File_read_at(Handle file, std::int64_t offset, void* data, int count,
                                Handle type, void* status) {
  return note_and_call("MPI_File_read_at", file, offset, data, count, type, status);
}

extern "C" int MPI_File_read_at_all(Handle file, std::int64_t offset, void* data, int count,
                                    Handle type, void* status) {
  return note_and_call("MPI_File_read_at_all", file, offset, data, count, type, status);
}
// NOLINTEND(readability-identifier-naming)
