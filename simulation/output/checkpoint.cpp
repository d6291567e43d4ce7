#include "simulation/output/checkpoint.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/errors.hpp"
#include "io/files/files.hpp"
#include "simulation/output/provenance.hpp"
#include "simulation/output/seal.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

/// A state array is stored as [component][x][y][z] over the whole grid. This calls
/// `transfer(slab, buffer, copy)` for a few components at a time, as often on every rank.
/// `copy(assign)` calls `assign(number in the array, number in the buffer)` for all of them.
template <class Real, class Transfer>
void in_batches(Real* data, const Layout& layout, const Block& block, Transfer transfer) {
  constexpr std::size_t batch_bytes = 2 << 20;
  const Index3 largest = largest_block(block.grid, block.ranks.size());
  const int batch = static_cast<int>(std::clamp<std::size_t>(
      batch_bytes / sizeof(Real) / largest[0] / largest[1] / largest[2], 1, layout.components));
  std::vector<Real> buffer(batch * block.cell_count());
  const auto shape = [](int components, const Index3& cells) {
    return hdf5::Extents{std::size_t(components), std::size_t(cells[0]), std::size_t(cells[1]),
                         std::size_t(cells[2])};
  };
  for (int first = 0; first < layout.components; first += batch) {
    const int count = std::min(batch, layout.components - first);
    transfer(hdf5::Slab{shape(first, block.first), shape(count, block.cells)}, buffer.data(),
             [&](auto assign) {
               Real* next = buffer.data();
               for (int c = first; c < first + count; ++c) {
                 for_each_index(block.cells, [&](const Index3& cell) {
                   assign(data[c * layout.component_stride + layout.offset(cell)], *next++);
                 });
               }
             });
  }
}

hdf5::Extents stored_shape(const StateArray& array, const Grid& grid) {
  const std::array extent{array.layout.components, grid.cells[0], grid.cells[1], grid.cells[2]};
  return {extent.begin(), extent.end()};
}

const Block& block_of(const StateArray& array, const Solver& solver) {
  return array.block != nullptr ? *array.block : solver.block();
}

void write_state(const hdf5::Node& group, Solver& solver) {
  const Clock& clock = solver.clock();
  group.set_number("interval_start_s", clock.interval_start_s);
  group.set_number("interval_end_s", clock.interval_end_s);
  group.set_number("interval_steps", clock.interval_steps);
  group.set_number("interval_steps_done", clock.interval_steps_done);
  group.set_number("total_steps", clock.total_steps);
  if (const std::span<double> totals = solver.running_totals(); !totals.empty()) {
    group.write_dataset("totals", {totals.size()}, std::vector(totals.begin(), totals.end()));
  }
  for (const StateArray& array : solver.state()) {
    const Block& block = block_of(array, solver);
    std::visit(
        [&]<class Real>(Real* data) {
          const hdf5::Node dataset =
              group.create_dataset<Real>(array.name, stored_shape(array, block.grid));
          in_batches(data, array.layout, block,
                     [&](const hdf5::Slab& slab, Real* buffer, auto copy) {
                       copy([](Real value, Real& stored) { stored = value; });
                       dataset.write(slab, buffer);
                     });
        },
        array.data);
  }
}

void read_state(const hdf5::Node& group, Solver& solver, const fs::path& file) {
  solver.set_clock({group.number<double>("interval_start_s"),
                    group.number<double>("interval_end_s"),
                    group.number<std::int64_t>("interval_steps"),
                    group.number<std::int64_t>("interval_steps_done"),
                    group.number<std::int64_t>("total_steps")});
  if (const std::span<double> totals = solver.running_totals(); !totals.empty()) {
    group.open("totals").read({{0}, {totals.size()}}, totals.data());
  }
  for (const StateArray& array : solver.state()) {
    const Block& block = block_of(array, solver);
    const hdf5::Node dataset = group.open(array.name);
    if (dataset.shape() != stored_shape(array, block.grid)) {
      throw InputError(file.string(), "the shape of " + array.name,
                       fmt::format("{}", fmt::join(dataset.shape(), "×")),
                       "the case needs another");
    }
    std::visit(
        [&]<class Real>(Real* data) {
          in_batches(data, array.layout, block,
                     [&](const hdf5::Slab& slab, Real* buffer, auto copy) {
                       dataset.read(slab, buffer);
                       copy([](Real& value, Real stored) { value = stored; });
                     });
        },
        array.data);
  }
}

void write_contents(const fs::path& path, const LiveRun& run) {
  hdf5::File file = hdf5::File::create(path, run.ranks(), seal_bytes);
  write_provenance(file, checkpoint_format, run.setup);
  file.set_number("stepping_s", run.ranks().max(run.stepping_s));
  run.history.series.write(file);
  run.history.late.write(file.create_group("late"));
  run.history.spectra.write(file.create_group("spectra"));
  write_state(file.create_group("solver"), run.solver);
  file.close();
}

void read_contents(const fs::path& path, LiveRun& run) {
  const hdf5::File file = hdf5::File::read_only(path, run.ranks());
  check_same_run(case_from_text(file.text("moaCase"), path.string()), run.setup);
  run.stepping_s = file.number<double>("stepping_s");
  run.history.series = Series::read(file);
  if (file.has("late")) {  // the first release stored none
    run.history.late = LateSamples::read(file.open("late"));
  }
  run.history.spectra = Spectra::read(file.open("spectra"));
  read_state(file.open("solver"), run.solver, path);
}

}  // namespace

void write_checkpoint(const MethodFiles& files, const LiveRun& run) {
  const Communicator& ranks = run.ranks();
  const fs::path partial = partial_path(files.checkpoint);
  try {
    write_contents(partial, run);
    ranks.barrier();
    write_seal(partial, ranks);
  } catch (const RunError&) {
    std::error_code ignored;
    fs::remove(partial, ignored);
    throw;
  }
  ranks.on_root([&] {
    // The new one is safely on disk before the oldest gives way.
    sync_file(partial);
    if (fs::exists(files.checkpoint)) {
      commit_file(files.checkpoint, files.previous_checkpoint);
    }
    commit_file(partial, files.checkpoint);
  });
}

void restore_checkpoint(const MethodFiles& files, LiveRun& run,
                        const std::function<void(const std::string&)>& notify) {
  const Communicator& ranks = run.ranks();
  bool damage = false;
  for (const fs::path& path : {files.checkpoint, files.previous_checkpoint}) {
    if (!ranks.root_says([&] { return fs::exists(path); })) {
      continue;
    }
    if (seal_is_intact(path, ranks)) {
      read_contents(path, run);
      if (damage) {
        notify(fmt::format("Using the checkpoint before it, {}.", path.string()));
      }
      return;
    }
    // Set aside, it cannot displace a good checkpoint later.
    ranks.on_root([&] { commit_file(path, files.damaged_checkpoint); });
    notify(fmt::format("{} is truncated or corrupted: its checksum does not match. It is now {}.",
                       path.string(), files.damaged_checkpoint.filename().string()));
    damage = true;
  }
  if (damage) {
    notify("No earlier checkpoint is whole, so this run begins again from the start.");
  } else if (ranks.root_says([&] { return fs::exists(files.series); })) {
    notify(fmt::format("There is no {}, so this run begins again from the start.",
                       files.checkpoint.string()));
  }
}

}  // namespace moa
